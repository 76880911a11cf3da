/* A file system without locks, as on many clusters. It reports each rename and sync on standard error.
   A sync fails with the error number in SYNC_ERROR, if that is set. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int flock(int descriptor, int operation) {
    fputs("flock\n", stderr);
    errno = ENOLCK;
    return -1;
}

int rename(const char *from, const char *to) {
    fprintf(stderr, "rename %s\n", to);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int fsync(int descriptor) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) > 0) {
        fprintf(stderr, "sync %s\n", path);
    }
    const char *error = getenv("SYNC_ERROR");
    if (error) {
        errno = atoi(error);
        return -1;
    }
    return 0;
}
