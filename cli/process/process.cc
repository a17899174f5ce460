#include "cli/process/process.h"

#include <flint/flint.h>
#include <gmp.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <csignal>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <tuple>

namespace mme::cli {
namespace {

// Signal handlers read these, so they are global and need no allocation.
char unfinished_path[PATH_MAX];
std::atomic<bool> has_unfinished_path = false;

void RemoveUnfinishedFile() {
  if (has_unfinished_path) unlink(unfinished_path);
}

// Dies of the signal itself, which is how a shell learns of a Ctrl-C.
void OnSignal(int number) {
  RemoveUnfinishedFile();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// The C libraries cannot go on after a failed allocation.
void* OrExit(void* memory) {
  if (memory != nullptr) return memory;
  static std::atomic<bool> exiting = false;
  while (exiting.exchange(true)) pause();
  constexpr std::string_view kMessage = "mme: the process is out of memory\n";
  RemoveUnfinishedFile();
  std::ignore = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(1);
}

void* Allocate(size_t bytes) { return OrExit(std::malloc(bytes)); }

void* AllocateZeros(size_t count, size_t bytes) {
  return OrExit(std::calloc(count, bytes));
}

void* Reallocate(void* memory, size_t bytes) {
  return OrExit(std::realloc(memory, bytes == 0 ? 1 : bytes));
}

void* ReallocateForGmp(void* memory, size_t /*old_bytes*/, size_t bytes) {
  return Reallocate(memory, bytes);
}

void TuneHeap() {
#ifdef __GLIBC__
  constexpr int kMebibyte = 1 << 20;
  // Each batch allocates what the last one freed. Keeping that memory saves
  // faulting its pages in again.
  mallopt(M_MMAP_THRESHOLD, 32 * kMebibyte);
  mallopt(M_TRIM_THRESHOLD, 96 * kMebibyte);
  if (rlimit space{};
      getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur < rlim_t{4} << 30) {
    // A heap for each thread would take 64 MiB of address space.
    mallopt(M_ARENA_MAX, 1);
  } else {
    // Page faults are a quarter of a short run, so grow the heap now and ask
    // for huge pages. A tiny job stays in the small pages at its start.
    mallopt(M_TOP_PAD, 64 * kMebibyte);
    char* const start = static_cast<char*>(sbrk(0));
    void* volatile block = std::malloc(kMebibyte);
    std::free(block);
    const ptrdiff_t grown = static_cast<char*>(sbrk(0)) - start;
    if (grown > kMebibyte) {
      madvise(start + kMebibyte, grown - kMebibyte, MADV_HUGEPAGE);
    }
  }
  mallopt(M_TOP_PAD, kMebibyte);
#endif
}

}  // namespace

void SetUpProcess() {
  if (const char* folder = std::getenv("BUILD_WORKING_DIRECTORY")) {
    std::ignore = chdir(folder);
    // A child that is mme too must keep the folder that it is given.
    unsetenv("BUILD_WORKING_DIRECTORY");
  }
  mp_set_memory_functions(Allocate, ReallocateForGmp, nullptr);
  __flint_set_memory_functions(Allocate, AllocateZeros, Reallocate, std::free);
  std::signal(SIGXFSZ, SIG_IGN);
  TuneHeap();
}

void RemoveOnSuddenExit(const std::string& path) {
  has_unfinished_path = false;
  if (path.empty() || path.size() >= sizeof unfinished_path) return;
  unfinished_path[path.copy(unfinished_path, path.size())] = '\0';
  has_unfinished_path = true;
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE}) {
    // A signal that the parent ignores, as nohup does, stays ignored.
    if (std::signal(number, OnSignal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

}  // namespace mme::cli
