#include "base/internal/threads.h"

#include <pthread.h>
#include <sched.h>

#include <cstddef>
#include <memory>
#include <new>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"
#include "base/internal/float_mode.h"

namespace mme::base_internal {
namespace {

// Linux may leave a new thread queued behind its busy parent for longer than
// the whole work takes. So a thread is started on the other cores, and is given
// all of the parent's once it runs.
class Launcher {
 public:
  explicit Launcher(absl::FunctionRef<void()> work) : work_(work) {
    pthread_attr_init(&elsewhere_);
    const int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof cores_, &cores_) != 0) return;
    cpu_set_t others = cores_;
    CPU_CLR(own, &others);
    steers_ =
        CPU_COUNT(&others) > 0 &&
        pthread_attr_setaffinity_np(&elsewhere_, sizeof others, &others) == 0;
  }
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { pthread_attr_destroy(&elsewhere_); }

  // A sandbox may forbid steering, and still allow the thread.
  bool Start(pthread_t& thread) {
    return (steers_ &&
            pthread_create(&thread, &elsewhere_, Steered, this) == 0) ||
           pthread_create(&thread, nullptr, Plain, this) == 0;
  }

 private:
  static void* Plain(void* launcher) {
    InDefaultFloatMode(static_cast<Launcher*>(launcher)->work_);
    return nullptr;
  }

  static void* Steered(void* launcher) {
    const cpu_set_t& cores = static_cast<Launcher*>(launcher)->cores_;
    sched_setaffinity(0, sizeof cores, &cores);
    return Plain(launcher);
  }

  absl::FunctionRef<void()> work_;
  cpu_set_t cores_{};
  pthread_attr_t elsewhere_{};
  bool steers_ = false;
};

}  // namespace

void RunBeside(size_t threads, absl::FunctionRef<void()> theirs,
               absl::FunctionRef<void()> own) {
  if (threads == 0) return own();
  Launcher launcher(theirs);
  const std::unique_ptr<pthread_t[]> handles(new (std::nothrow)
                                                 pthread_t[threads]);
  size_t started = 0;
  // A thread inherits the mode, and then runs the caller's callbacks in it.
  InCallersFloatMode([&] {
    while (handles && started < threads && launcher.Start(handles[started])) {
      ++started;
    }
  });
  const absl::Cleanup join = [&] {
    for (size_t i = 0; i < started; ++i) pthread_join(handles[i], nullptr);
  };
  own();
}

}  // namespace mme::base_internal
