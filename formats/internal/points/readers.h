// The readers of each format of points. Each reads up to the first point, from
// a source that must outlive it.

#ifndef MME_FORMATS_INTERNAL_POINTS_READERS_H_
#define MME_FORMATS_INTERNAL_POINTS_READERS_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {

using OpenedPoints = absl::StatusOr<std::unique_ptr<PointStream>>;

// `start` is what ReadStart took from `source`.
OpenedPoints OpenNpyPoints(ByteSource& source, std::string start,
                           const Arithmetic& arithmetic,
                           const ReadOptions& options);

OpenedPoints OpenTextPoints(std::unique_ptr<TextStream> text,
                            const HeaderNames& variables,
                            const Arithmetic& arithmetic,
                            const ReadOptions& options);

// Whether a text that starts so is a PHCpack file, with or without its system.
bool StartsPhcpackFile(absl::string_view start, const Arithmetic& arithmetic);
OpenedPoints OpenPhcpackSolutions(std::unique_ptr<TextStream> text,
                                  const Arithmetic& arithmetic,
                                  const ReadOptions& options);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POINTS_READERS_H_
