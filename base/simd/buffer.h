// Memory that kernels may treat as whole vectors.

#ifndef MME_BASE_SIMD_BUFFER_H_
#define MME_BASE_SIMD_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace mme::simd {

// 64-bit words on a cache line's boundary, not initialized.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(size_t size)
      : words_(static_cast<uint64_t*>(
            ::operator new(size * sizeof(uint64_t), kAlignment))),
        size_(size) {}

  size_t size() const { return size_; }
  uint64_t* data() { return words_.get(); }
  const uint64_t* data() const { return words_.get(); }
  uint64_t& operator[](size_t i) { return data()[i]; }
  uint64_t operator[](size_t i) const { return data()[i]; }

 private:
  static constexpr std::align_val_t kAlignment{64};

  struct Release {
    void operator()(uint64_t* words) const {
      ::operator delete(words, kAlignment);
    }
  };

  std::unique_ptr<uint64_t, Release> words_;
  size_t size_ = 0;
};

}  // namespace mme::simd

#endif  // MME_BASE_SIMD_BUFFER_H_
