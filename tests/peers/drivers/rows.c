#include "peers/drivers/rows.h"

#include <stdlib.h>
#include <time.h>

static void require(bool success, const char *what)
{
    if (!success) {
        perror(what);
        abort();
    }
}

static FILE *open_rows(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    require(file, path);
    return file;
}

FILE *open_question(int parts, const char *mode)
{
    char path[32];
    snprintf(path, sizeof path, "%d.in", parts);
    return open_rows(path, mode);
}

FILE *open_answer(int parts, int rank, const char *mode)
{
    char path[32];
    snprintf(path, sizeof path, "%d.%d.out", parts, rank);
    return open_rows(path, mode);
}

numbers get_row(FILE *file)
{
    numbers row;
    require(fread(&row.count, sizeof row.count, 1, file) == 1, "reading a row");
    ALLOCATE(row.at, row.count);
    require(fread(row.at, sizeof *row.at, row.count, file) == (size_t)row.count, "reading a row");
    return row;
}

void put_row(FILE *file, numbers row)
{
    fwrite(&row.count, sizeof row.count, 1, file);
    if (row.count)
        fwrite(row.at, sizeof *row.at, row.count, file);
    require(!ferror(file), "writing a row");
}

/* Ranks that have no work sleep, for there may be fewer cores than ranks. */
static void wait_for_all(void)
{
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; !done; MPI_Test(&request, &done, MPI_STATUS_IGNORE))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

void answer_all(void (*answer)(MPI_Comm comm, FILE *in, FILE *out))
{
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int parts = 1; parts <= MOST_PARTS; parts++) {
        MPI_Comm comm;
        MPI_Comm_split(MPI_COMM_WORLD, rank < parts, rank, &comm);
        if (rank < parts) {
            FILE *in = open_question(parts, "rb");
            FILE *out = open_answer(parts, rank, "wb");
            answer(comm, in, out);
            require(fclose(in) == 0 && fclose(out) == 0, "closing");
        }
        MPI_Comm_free(&comm);
        wait_for_all();
    }
}
