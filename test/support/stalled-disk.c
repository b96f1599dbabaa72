/* Preloaded: while the file $STALL_FLAG exists, every call that touches $STALL_FOLDER, or anything under it, blocks. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/fcntl.h>
#include <stddef.h>
#include <sys/syscall.h>

/* Declared here, as the system's headers would also declare, with other types, the functions that are replaced. */
char *getenv(const char *);
int snprintf(char *, size_t, const char *, ...);
size_t strlen(const char *);
int strncmp(const char *, const char *, size_t);
int usleep(unsigned);

typedef long (*call)(long, long, long, long, long, long, long);

static call real_syscall;
static const char *flag, *folder;

__attribute__((constructor)) static void set_up(void) {
  real_syscall = (call)dlsym(RTLD_NEXT, "syscall");
  flag = getenv("STALL_FLAG");
  folder = getenv("STALL_FOLDER");
}

static int is_stalled(void) {
  return flag && folder && real_syscall(SYS_faccessat, AT_FDCWD, (long)flag, 0, 0, 0, 0) == 0;
}

static int is_inside(const char *path) {
  size_t length = strlen(folder);
  return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == 0);
}

static int is_open_inside(int descriptor) {
  char link[32], path[4096] = {0};
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  real_syscall(SYS_readlinkat, AT_FDCWD, (long)link, (long)path, sizeof path - 1, 0, 0);
  return is_inside(path);
}

static void wait_for(int descriptor, const char *path) {
  int saved = errno;
  if (is_stalled() && (path && *path == '/' ? is_inside(path) : is_open_inside(descriptor)))
    while (is_stalled()) usleep(10000);
  errno = saved;
}

/* All of these take only integers and pointers, which travel in the same registers whatever their types. */
#define REPLACE(name, descriptor, path)                                 \
  long name(long a, long b, long c, long d, long e, long f, long g) {   \
    static call real;                                                   \
    if (!real) real = (call)dlsym(RTLD_NEXT, #name);                    \
    wait_for(descriptor, (const char *)(path));                         \
    return real(a, b, c, d, e, f, g);                                   \
  }
#define BY_PATH(name) REPLACE(name, -1, a)
#define BY_DESCRIPTOR(name) REPLACE(name, a, 0)
#define BY_BOTH(name) REPLACE(name, a, b)

BY_PATH(open) BY_PATH(open64) BY_PATH(fopen) BY_PATH(fopen64) BY_PATH(opendir) BY_PATH(scandir) BY_PATH(scandir64)
BY_PATH(stat) BY_PATH(stat64) BY_PATH(lstat) BY_PATH(lstat64) BY_PATH(statfs) BY_PATH(statfs64) BY_PATH(access)
BY_PATH(mkdir) BY_PATH(rmdir) BY_PATH(rename) BY_PATH(unlink) BY_PATH(chmod)
BY_BOTH(openat) BY_BOTH(openat64) BY_BOTH(fstatat) BY_BOTH(fstatat64) BY_BOTH(statx)
BY_DESCRIPTOR(read) BY_DESCRIPTOR(readv) BY_DESCRIPTOR(pread) BY_DESCRIPTOR(pread64)
BY_DESCRIPTOR(write) BY_DESCRIPTOR(writev) BY_DESCRIPTOR(pwrite) BY_DESCRIPTOR(pwrite64)
BY_DESCRIPTOR(fsync) BY_DESCRIPTOR(fdatasync) BY_DESCRIPTOR(ftruncate) BY_DESCRIPTOR(ftruncate64)
BY_DESCRIPTOR(fstat) BY_DESCRIPTOR(fstat64)

/* What a program built for a glibc before 2.33 calls. */
REPLACE(__xstat, -1, b) REPLACE(__xstat64, -1, b) REPLACE(__lxstat, -1, b) REPLACE(__lxstat64, -1, b)
REPLACE(__fxstat, b, 0) REPLACE(__fxstat64, b, 0)

/* Node makes its stat calls directly. */
REPLACE(syscall, a == SYS_statx ? b : -1, a == SYS_statx ? c : 0)
