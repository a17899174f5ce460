// The flags that stand in for a file of points: --at, --grid and --powers-of.

#ifndef MME_CLI_JOB_POINT_FLAGS_H_
#define MME_CLI_JOB_POINT_FLAGS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/command/command.h"
#include "cli/job/batch_source.h"
#include "formats/read.h"

namespace mme::cli {

// Opens a file that the user has named, as OpenFile does.
using Opener = std::function<absl::StatusOr<std::unique_ptr<ByteSource>>(
    const std::string& path)>;

// The flags write into this object, so it must outlive them.
class PointFlags {
 public:
  std::vector<Flag> Flags();

  // Fails as wrong usage unless the flags go together.
  absl::Status Check() const;

  // Whether they give points. The calls below need that.
  bool given() const { return !at_.empty() || !axes_.empty() || powers_of_; }

  // A grid's variables; otherwise none.
  std::vector<std::string> Names() const;

  // The number of coordinates of each point.
  absl::StatusOr<size_t> Columns() const;

  // The points, in the ring of `options`. Grids and powers are never held
  // whole.
  absl::StatusOr<std::unique_ptr<BatchSource>> Open(const ReadOptions& options,
                                                    const Opener& open) const;

 private:
  struct AxisFlag {
    std::string name;
    std::string values;  // FROM:TO:COUNT or FILE.
  };

  absl::Status AddAxis(const std::string& text);

  std::vector<std::string> at_;
  std::vector<AxisFlag> axes_;
  std::optional<std::string> powers_of_;
  int64_t count_ = -1;
};

}  // namespace mme::cli

#endif  // MME_CLI_JOB_POINT_FLAGS_H_
