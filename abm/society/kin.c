#include "abm/society/kin.h"

enum { LINE = 7 };

struct line {
    uint32_t ids[LINE];
};

void kin_adopt(struct weft_person *child, const struct weft_person *parent)
{
    const bool is_father = parent->sex == WEFT_MALE;
    uint32_t *grandparents = &child->grandparents[is_father ? 2 : 0];
    *(is_father ? &child->father : &child->mother) = parent->id;
    grandparents[0] = parent->mother;
    grandparents[1] = parent->father;
}

static struct line line_of(const struct weft_person *person)
{
    const uint32_t *old = person->grandparents;
    return (struct line){
        {person->id, person->mother, person->father, old[0], old[1], old[2], old[3]}};
}

bool kin_are_close(const struct weft_person *a, const struct weft_person *b)
{
    const struct line ours = line_of(a), theirs = line_of(b);
    for (size_t i = 0; i < LINE; i++)
        for (size_t j = 0; ours.ids[i] && j < LINE; j++)
            if (ours.ids[i] == theirs.ids[j])
                return true;
    return false;
}
