// The processes of one mpirun. Only world.cc includes MPI.

#ifndef MME_CLI_MPI_WORLD_H_
#define MME_CLI_MPI_WORLD_H_

#include <cstddef>
#include <string>

namespace mme::cli {

// For the main thread. MPI itself ends the job if a rank is lost.
class World {
 public:
  // Starts MPI.
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  // Ends MPI after a good run. If a rank exits without this, mpirun stops the
  // others.
  void Finish() const;

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  // Every rank calls these at the same step, and gets the root's bytes.
  void Broadcast(void* bytes, size_t length) const;
  void Broadcast(std::string& text) const;

  // Messages from one rank arrive in order.
  void SendToRoot(const std::string& message) const;
  std::string ReceiveFrom(int rank) const;

 private:
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace mme::cli

#endif  // MME_CLI_MPI_WORLD_H_
