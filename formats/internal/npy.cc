#include "formats/internal/npy.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/source.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

constexpr absl::string_view kMagic = "\x93NUMPY";
constexpr size_t kMaxHeaderBytes = size_t{1} << 20;
constexpr size_t kMaxAxes = 64;

__uint128_t Load(const char* bytes, size_t count, bool big_endian) {
  if (count == 8 && big_endian == (std::endian::native == std::endian::big)) {
    uint64_t word;
    std::memcpy(&word, bytes, 8);
    return word;
  }
  __uint128_t value = 0;
  for (size_t i = 0; i < count; ++i) {
    value = value << 8 |
            static_cast<uint8_t>(bytes[big_endian ? i : count - 1 - i]);
  }
  return value;
}

// Bits of the exponent and of the stored mantissa.
std::pair<int, int> FloatLayout(size_t bytes) {
  if (bytes == 2) return {5, 10};
  if (bytes == 4) return {8, 23};
  if (bytes == 8) return {11, 52};
  // The file does not say which long double it holds, so it is this machine's.
  return {15, bytes == 12 || std::numeric_limits<long double>::digits == 64
                  ? 64
                  : 112};
}

absl::StatusOr<Real> DecodeFloat(__uint128_t bits, size_t bytes,
                                 Arithmetic& arithmetic) {
  const auto [exponent_bits, mantissa_bits] = FloatLayout(bytes);
  const int all_ones = (1 << exponent_bits) - 1;
  const int exponent = static_cast<int>(bits >> mantissa_bits) & all_ones;
  if (exponent == all_ones) return BadInput("the number is infinite or NaN");
  const int fraction_bits = mantissa_bits == 64 ? 63 : mantissa_bits;
  Literal literal = {.value = 0, .spelling = Spelling::kFloat};
  if (bytes == 8) {
    literal.value = std::bit_cast<double>(static_cast<uint64_t>(bits));
  } else {
    __uint128_t mantissa = bits & ((__uint128_t{1} << mantissa_bits) - 1);
    // The x87 format stores its leading bit.
    if (mantissa_bits == 64 && (mantissa >> 63 != 0) != (exponent != 0)) {
      return BadInput(
          "the long double is in another machine's format; save the "
          "array as float64 or as text");
    }
    if (exponent != 0) mantissa |= __uint128_t{1} << fraction_bits;
    Dyadic value = {static_cast<uint64_t>(mantissa >> 64),
                    std::max(exponent, 1) - all_ones / 2 - fraction_bits};
    value.mantissa <<= 64;
    value.mantissa += static_cast<uint64_t>(mantissa);
    if ((bits >> (mantissa_bits + exponent_bits) & 1) != 0)
      value.mantissa *= -1;
    literal.value = std::move(value);
  }
  if (arithmetic.is_modular() && exponent - all_ones / 2 > fraction_bits) {
    arithmetic.NoteRoundedFloat();
  }
  MME_RETURN_IF_ERROR(arithmetic.Embed(literal));
  return std::move(literal.value);
}

// What follows `'key':` in the header's dictionary, or "".
absl::string_view ValueOf(absl::string_view dictionary, absl::string_view key) {
  const size_t found = dictionary.find(key);
  if (found == absl::string_view::npos) return "";
  return dictionary.substr(
      SkipWhile(dictionary, found + key.size(),
                [](char c) { return IsOneOf(c, "'\": "); }));
}

absl::Status ParseType(absl::string_view type, NpyLayout& header) {
  if (At(type, 0) == '[') {
    return BadInput(
        "the array has named fields; save a plain array of numbers");
  }
  type = type.substr(0, type.find_first_of("'\""));
  header.big_endian = At(type, 0) == '>';
  const absl::string_view code =
      type.substr(IsOneOf(At(type, 0), "<>|=") ? 1 : 0);
  for (const char* known :
       {"b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8",
        "f12", "f16", "c8", "c16", "c24", "c32"}) {
    if (code != known || !absl::SimpleAtoi(code.substr(1), &header.item_bytes))
      continue;
    header.kind = code[0];
    return absl::OkStatus();
  }
  return BadInput("the array's type ", Quote(type),
                  " is not numeric; save Python's "
                  "large integers and fractions as text");
}

absl::Status ParseShape(absl::string_view shape, NpyLayout& header) {
  const size_t end = shape.find(')');
  if (At(shape, 0) != '(' || end == absl::string_view::npos) {
    return BadInput("the .npy header has no shape");
  }
  for (const absl::string_view text :
       absl::StrSplit(shape.substr(1, end - 1), ',', absl::SkipWhitespace())) {
    uint64_t length = 0;
    if (!absl::SimpleAtoi(absl::StripSuffix(text, "L"), &length) ||
        __builtin_mul_overflow(header.items, length, &header.items) ||
        std::max(header.items, length) >> 56 != 0 ||
        header.shape.size() == kMaxAxes) {
      return BadInput("the .npy header has the impossible shape ",
                      Quote(shape.substr(0, end + 1)));
    }
    header.shape.push_back(length);
  }
  return absl::OkStatus();
}

}  // namespace

bool IsNpy(absl::string_view start) {
  return absl::StartsWith(start, kMagic.substr(0, 2));
}

absl::StatusOr<Scalar> NpyLayout::Decode(const char* item,
                                         Arithmetic& arithmetic) const {
  if (kind == 'f' || kind == 'c') {
    const size_t bytes = kind == 'c' ? item_bytes / 2 : item_bytes;
    Scalar value;
    MME_ASSIGN_OR_RETURN(value.real, DecodeFloat(Load(item, bytes, big_endian),
                                                 bytes, arithmetic));
    if (kind == 'f') return value;
    Arithmetic exact = arithmetic.Exact();
    MME_ASSIGN_OR_RETURN(
        value.imag,
        DecodeFloat(Load(item + bytes, bytes, big_endian), bytes, exact));
    if (!arithmetic.is_modular() || IsZero(value.imag)) return value;
    return BadInput("a complex number has no value modulo a number");
  }
  const auto word = static_cast<uint64_t>(Load(item, item_bytes, big_endian));
  const size_t unused = 64 - 8 * item_bytes;
  Literal literal = {kind == 'i'
                         ? Real(static_cast<int64_t>(word << unused) >> unused)
                         : Real(word)};
  if (kind == 'u' && item_bytes == 8) literal.spelling = Spelling::kCode;
  MME_RETURN_IF_ERROR(arithmetic.Embed(literal));
  return Scalar{std::move(literal.value)};
}

bool NpyLayout::IsMissing(const char* item) const {
  if (kind != 'f' && kind != 'c') return false;
  const size_t bytes = kind == 'c' ? item_bytes / 2 : item_bytes;
  const auto [exponent_bits, mantissa_bits] = FloatLayout(bytes);
  for (size_t part = 0; part < item_bytes; part += bytes) {
    const __uint128_t bits = Load(item + part, bytes, big_endian);
    if ((~bits >> mantissa_bits & ((1 << exponent_bits) - 1)) == 0) return true;
  }
  return false;
}

absl::Status ReadNpyBytes(ByteSource& source, uint64_t size,
                          std::string& bytes) {
  // A false header must not make us allocate what the file does not hold.
  while (bytes.size() < size) {
    MME_ASSIGN_OR_RETURN(
        const size_t count,
        ReadSome(source, std::min<uint64_t>(size - bytes.size(), 1 << 16),
                 bytes));
    if (count == 0)
      return BadInput("the array ends early; the file may have been cut off");
  }
  return absl::OkStatus();
}

absl::StatusOr<NpyLayout> ReadNpyHeader(ByteSource& source,
                                        std::string& bytes) {
  if (!IsNpy(bytes) || !ReadNpyBytes(source, 12, bytes).ok() ||
      !absl::StartsWith(bytes, kMagic)) {
    return BadInput("the file is not a .npy array");
  }
  const int version = bytes[6];
  if (version < 1 || version > 3)
    return BadInput("the .npy version ", version, " is unknown");
  const size_t length_bytes = version == 1 ? 2 : 4;
  const auto length =
      static_cast<size_t>(Load(&bytes[8], length_bytes, /*big_endian=*/false));
  if (length > kMaxHeaderBytes) {
    return PastLimit("the .npy header passes the limit of ", kMaxHeaderBytes,
                     " bytes");
  }
  NpyLayout header;
  header.data_start = 8 + length_bytes + length;
  MME_RETURN_IF_ERROR(ReadNpyBytes(source, header.data_start, bytes));
  const absl::string_view dictionary(bytes.data() + 8 + length_bytes, length);
  MME_RETURN_IF_ERROR(ParseType(ValueOf(dictionary, "descr"), header));
  MME_RETURN_IF_ERROR(ParseShape(ValueOf(dictionary, "shape"), header));
  const absl::string_view order = ValueOf(dictionary, "fortran_order");
  header.fortran_order = absl::StartsWith(order, "True");
  if (!header.fortran_order && !absl::StartsWith(order, "False")) {
    return BadInput("the .npy header has no memory order");
  }
  bytes.erase(0, header.data_start);
  return header;
}

absl::Status CheckNpyEnd(ByteSource& source, size_t surplus) {
  std::string more;
  if (surplus == 0) {
    MME_ASSIGN_OR_RETURN(surplus, ReadSome(source, 1, more));
  }
  if (surplus == 0) return absl::OkStatus();
  return BadInput("more data follows the array; save one array to a file");
}

}  // namespace mme::formats_internal
