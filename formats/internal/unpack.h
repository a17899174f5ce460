// What the readers see of a caller's source: its bytes, unpacked as a stream if
// they are in the gzip format. So every limit applies to the unpacked size.

#ifndef MME_FORMATS_INTERNAL_UNPACK_H_
#define MME_FORMATS_INTERNAL_UNPACK_H_

#include <memory>

#include "formats/source.h"

namespace mme::formats_internal {

// The first read tells the format. Reading fails once packed data is seen to be
// cut or damaged, which for a checksum is at its end. The calls to `source` run
// in the caller's floating-point mode. Null gives null.
std::unique_ptr<ByteSource> Unpacked(std::unique_ptr<ByteSource> source);

// The same for a source that outlives the result.
std::unique_ptr<ByteSource> Unpacked(ByteSource& source);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_UNPACK_H_
