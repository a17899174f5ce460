#include "cli/mpi/world.h"

#define OMPI_SKIP_MPICXX
#include <mpi/mpi.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

namespace mme::cli {
namespace {

// Calls transfer(offset, count) on parts that MPI can count in an int.
template <typename Transfer>
void InParts(size_t length, Transfer transfer) {
  constexpr size_t kPartBytes = size_t{1} << 30;
  for (size_t offset = 0; offset < length; offset += kPartBytes) {
    transfer(offset, static_cast<int>(std::min(kPartBytes, length - offset)));
  }
}

}  // namespace

World::World() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

void World::Finish() const { MPI_Finalize(); }

void World::Broadcast(void* bytes, size_t length) const {
  InParts(length, [&](size_t offset, int count) {
    MPI_Bcast(static_cast<char*>(bytes) + offset, count, MPI_BYTE, 0,
              MPI_COMM_WORLD);
  });
}

void World::Broadcast(std::string& text) const {
  uint64_t length = text.size();
  Broadcast(&length, sizeof length);
  text.resize(length);
  Broadcast(text.data(), length);
}

void World::SendToRoot(const std::string& message) const {
  const uint64_t length = message.size();
  MPI_Send(&length, 1, MPI_UINT64_T, 0, 0, MPI_COMM_WORLD);
  InParts(length, [&](size_t offset, int count) {
    MPI_Send(message.data() + offset, count, MPI_BYTE, 0, 0, MPI_COMM_WORLD);
  });
}

std::string World::ReceiveFrom(int rank) const {
  uint64_t length = 0;
  MPI_Recv(&length, 1, MPI_UINT64_T, rank, 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  std::string message(length, '\0');
  InParts(length, [&](size_t offset, int count) {
    MPI_Recv(message.data() + offset, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
  });
  return message;
}

}  // namespace mme::cli
