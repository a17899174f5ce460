// A random problem, as mme and its peers solve it.

#ifndef MME_BENCH_HARNESS_PROBLEM_H_
#define MME_BENCH_HARNESS_PROBLEM_H_

#include <cstddef>
#include <memory>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/options.h"

namespace mme::bench {

// Another library's evaluation at the first few points of a problem, which must
// outlive it. Its input is converted beforehand, outside the timed part.
class Peer {
 public:
  Peer(std::string name, size_t points)
      : name_(std::move(name)), points_(points) {}
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  virtual ~Peer() = default;

  const std::string& name() const { return name_; }
  size_t points() const { return points_; }

  // The part that is timed.
  virtual void Run() = 0;

  // Whether the value from Run() confirms that from Problem::Evaluate().
  virtual bool Agrees(size_t point) const = 0;

 private:
  std::string name_;
  size_t points_;
};

using Peers = std::vector<std::unique_ptr<Peer>>;

class Problem {
 public:
  virtual ~Problem() = default;

  virtual size_t points() const = 0;

  // One whole library call on unprepared input. Keeps the values.
  virtual absl::Status Evaluate(const Options& options) = 0;

  // The name of the method that Evaluate runs.
  virtual absl::StatusOr<std::string> Method(const Options& options) const = 0;

  // The same problem for `mme eval`: a term table, the points, and flags.
  virtual void WriteInput(std::ostream& terms, std::ostream& points) const = 0;
  virtual std::vector<std::string> DomainFlags() const { return {}; }

  // What a user of FLINT or Arb would call, on about `sample` points.
  virtual std::unique_ptr<Peer> Call(size_t sample) const = 0;

  // Short programs that an expert might write instead; the fastest counts.
  virtual Peers Experts() const { return {}; }
};

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_PROBLEM_H_
