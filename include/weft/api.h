/* Compiler annotations that the other headers share. Nothing here is for models. */
#ifndef WEFT_API_H
#define WEFT_API_H

#define WEFT_VERSION "0.1.0"

/* Rises when a model that was compiled with earlier headers would no longer work. */
#define WEFT_ABI 1

#ifdef __cplusplus
#define WEFT_API extern "C" __attribute__((visibility("default")))
#else
#define WEFT_API extern __attribute__((visibility("default")))
#endif

#define WEFT_NORETURN __attribute__((noreturn))
#define WEFT_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

/* A pointer that converts to a variable's type as a void pointer does in C. */
#ifdef __cplusplus
extern "C++" {
template <typename From> struct weft_converting_ {
    From *pointer;
    template <typename To> operator To *() const
    {
        return static_cast<To *>(pointer);
    }
};

template <typename From> weft_converting_<From> weft_convert_(From *pointer)
{
    return {pointer};
}
}
#define WEFT_CONVERT_(pointer) weft_convert_(pointer)
#else
#define WEFT_CONVERT_(pointer) (pointer)
#endif

#endif
