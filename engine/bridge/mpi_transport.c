/* The transport over MPI. It is built as libweft-mpi.so, and is no part of the library.
 *
 * Several threads call it, one at a time, so it needs MPI_THREAD_SERIALIZED. Results go unchecked
 * because MPI's default error handler ends the job. Tags are channels, far below the 32,767 that
 * MPI guarantees, and MAX_PARCEL keeps a size within an int. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <weft/run.h>

#include "engine/bridge/transport.h"

struct sending {
    struct sending *next;
    MPI_Request request;
    void *bytes;
};

struct mpi {
    struct transport transport; /* first */
    struct sending *oldest, **end;
};

static void end_job(struct transport *transport, int status)
{
    (void)transport;
    if (status == WEFT_NO_RESOURCES)
        (void)fputs("weft: a rank has no memory for a message, or one is over 2 GiB; free some, or "
                    "shrink the model\n",
                    stderr);
    MPI_Abort(MPI_COMM_WORLD, status);
    abort();
}

static void *allocate(size_t size)
{
    void *memory = malloc(size);
    if (!memory)
        end_job(NULL, WEFT_NO_RESOURCES);
    return memory;
}

/* Only the oldest is asked about, so that a long backlog costs nothing. */
static bool is_sending(struct transport *transport)
{
    struct mpi *mpi = (struct mpi *)transport;
    while (mpi->oldest) {
        struct sending *sending = mpi->oldest;
        int is_done = 0;
        MPI_Test(&sending->request, &is_done, MPI_STATUS_IGNORE);
        if (!is_done)
            return true;
        mpi->oldest = sending->next;
        free(sending->bytes);
        free(sending);
    }
    mpi->end = &mpi->oldest;
    return false;
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): is_sending completes the request */
static void post(struct transport *transport, uint32_t to, uint32_t tag, void *bytes, size_t size)
{
    struct mpi *mpi = (struct mpi *)transport;
    struct sending *sending = allocate(sizeof *sending);
    *sending = (struct sending){.bytes = bytes};
    MPI_Isend(bytes, (int)size, MPI_BYTE, (int)to, (int)tag, MPI_COMM_WORLD, &sending->request);
    *mpi->end = sending;
    mpi->end = &sending->next;
    is_sending(transport);
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static bool take(struct transport *transport, uint32_t from, uint32_t tag, struct parcel *parcel)
{
    (void)transport;
    int has_come = 0;
    MPI_Message message = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(from == ANY_RANK ? MPI_ANY_SOURCE : (int)from, (int)tag, MPI_COMM_WORLD, &has_come,
                &message, &status);
    if (!has_come)
        return false;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    char *bytes = allocate((size_t)size + 1);
    MPI_Mrecv(bytes, size, MPI_BYTE, &message, MPI_STATUS_IGNORE);
    bytes[size] = '\0';
    *parcel = (struct parcel){(uint32_t)status.MPI_SOURCE, (size_t)size, bytes};
    return true;
}

/* MPI promises nothing for a send that is still pending at the end. */
static void finalize(struct transport *transport)
{
    while (is_sending(transport))
        ;
    free(transport);
    MPI_Finalize();
}

static uint32_t lowest_on_machine(int self)
{
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, self, MPI_INFO_NULL, &machine);
    MPI_Bcast(&self, 1, MPI_INT, 0, machine);
    MPI_Comm_free(&machine);
    return (uint32_t)self;
}

WEFT_API transport_opener weft_open_transport;

struct transport *weft_open_transport(const char *version)
{
    int level = 0;
    if (strcmp(version, WEFT_VERSION) != 0 ||
        MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level) != MPI_SUCCESS)
        return NULL;
    if (level < MPI_THREAD_SERIALIZED) {
        MPI_Finalize();
        return NULL;
    }
    int self = 0;
    int count = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &self);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    struct mpi *mpi = allocate(sizeof *mpi);
    *mpi = (struct mpi){
        .transport = {(uint32_t)self, (uint32_t)count, lowest_on_machine(self), post, take,
                      is_sending, finalize, end_job},
        .end = &mpi->oldest,
    };
    return &mpi->transport;
}
