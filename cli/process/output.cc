#include "cli/process/output.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "cli/process/process.h"

namespace mme::cli {
namespace {

bool notes_muted = false;

std::string FolderOf(const std::string& path) {
  const std::string folder = std::filesystem::path(path).parent_path();
  return folder.empty() ? "." : folder;
}

// A new name beside `target`, since only a rename within a folder is atomic.
std::string TemporaryPathFor(const std::string& target) {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return absl::StrCat(FolderOf(target), "/.mme-", getpid(), "-", now.count());
}

std::string PathOfDescriptor(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

bool IsOpenOn(int descriptor, const struct stat& file) {
  struct stat own{};
  return fstat(descriptor, &own) == 0 && own.st_dev == file.st_dev &&
         own.st_ino == file.st_ino;
}

// A copy of a descriptor that the process was given for writing; else -1.
int CopyOfInherited(int descriptor) {
  // The process's own files are the ones that close on exec.
  if (fcntl(descriptor, F_GETFD) != 0 ||
      (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
    errno = EBADF;
    return -1;
  }
  return fcntl(descriptor, F_DUPFD_CLOEXEC, 3);
}

// Where the symbolic links from a path end.
struct LinkEnd {
  std::filesystem::path path;  // It need not exist.
  int descriptor = -1;         // If the path names one, of any process.
  bool is_own = false;         // Whether that is this process.
};

LinkEnd FollowLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int links = 0; links < kMostLinks; ++links) {
    const std::string folder =
        std::filesystem::weakly_canonical(FolderOf(path), error);
    const bool lists_descriptors =
        folder == "/dev/fd" ||
        (folder.starts_with("/proc/") && folder.ends_with("/fd"));
    if (int number = 0; lists_descriptors &&
                        absl::SimpleAtoi(path.filename().string(), &number)) {
      const std::string own =
          std::filesystem::weakly_canonical("/proc/self", error);
      return {path, number,
              folder == "/dev/fd" || folder.starts_with(own + "/")};
    }
    const auto next = std::filesystem::read_symlink(path, error);
    if (error) break;
    path = path.parent_path() / next;
  }
  return {path};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Output>> Output::Open(const std::string& path) {
  std::unique_ptr<Output> output(new Output);
  const bool standard = path.empty() || path == "-";
  output->name_ = standard ? "standard output" : path;
  const LinkEnd end =
      standard ? LinkEnd{{}, STDOUT_FILENO, true} : FollowLinks(path);
  struct stat old{};
  const bool exists = !standard && stat(path.c_str(), &old) == 0;
  if (end.is_own || (exists && IsOpenOn(end.descriptor, old))) {
    output->descriptor_ = CopyOfInherited(end.descriptor);
  } else if (exists && IsOpenOn(STDOUT_FILENO, old)) {
    output->descriptor_ = CopyOfInherited(STDOUT_FILENO);
  } else if (end.descriptor >= 0) {
    // Another process's descriptor cannot be shared, but nothing is lost.
    output->descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else if (exists && !S_ISREG(old.st_mode)) {
    output->descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT) {
    output->target_ = end.path;
    MME_RETURN_IF_ERROR(output->OpenTemporary());
    if (exists) fchmod(output->descriptor_, old.st_mode & 0777);
  }
  if (output->descriptor_ < 0) return output->Failure();
  return output;
}

absl::StatusOr<std::unique_ptr<Output>> Output::OpenSeekable(
    const std::string& path) {
  MME_ASSIGN_OR_RETURN(std::unique_ptr<Output> stream, Open(path));
  if (!stream->target_.empty()) return stream;
  const char* folder = std::getenv("TMPDIR");
  if (folder == nullptr || *folder == '\0') folder = "/tmp";
  std::unique_ptr<Output> output(new Output);
  output->name_ = absl::StrCat("a temporary file for ", path, " in ", folder);
  output->stream_ = std::move(stream);
  std::string name = absl::StrCat(folder, "/mme-XXXXXX");
  output->descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (output->descriptor_ < 0) return output->Failure();
  unlink(name.c_str());
  return output;
}

absl::Status Output::OpenTemporary() {
  // A temporary file without a name vanishes even if the process is killed
  // outright. Naming it later takes /proc, and not every file system offers
  // one.
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ =
        open(FolderOf(target_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) return absl::OkStatus();
  }
  temporary_ = TemporaryPathFor(target_);
  RemoveOnSuddenExit(temporary_);
  descriptor_ =
      open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  return descriptor_ >= 0 ? absl::OkStatus() : Failure();
}

Output::~Output() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  RemoveOnSuddenExit("");
}

absl::Status Output::Write(absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable{.fd = descriptor_, .events = POLLOUT, .revents = 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return Failure();
    }
  }
  return absl::OkStatus();
}

absl::Status Output::WriteAt(uint64_t offset, absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(),
                                   static_cast<off_t>(offset));
    if (written < 0) return Failure();
    bytes.remove_prefix(written);
    offset += written;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> Output::ReadAt(uint64_t offset, size_t length) {
  std::string bytes(length, '\0');
  errno = EIO;  // For a short read.
  const ssize_t count =
      pread(descriptor_, bytes.data(), length, static_cast<off_t>(offset));
  if (count != static_cast<ssize_t>(length)) return Failure();
  return bytes;
}

absl::Status Output::CopyToStream() {
  constexpr off_t kBytesAtOnce = 1 << 20;
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  if (size < 0) return Failure();
  for (off_t done = 0; done < size; done += kBytesAtOnce) {
    MME_ASSIGN_OR_RETURN(const std::string bytes,
                         ReadAt(done, std::min(kBytesAtOnce, size - done)));
    MME_RETURN_IF_ERROR(stream_->Write(bytes));
  }
  return absl::OkStatus();
}

absl::Status Output::Commit() {
  if (stream_ != nullptr) return CopyToStream();
  if (target_.empty()) return absl::OkStatus();
  if (temporary_.empty()) {
    temporary_ = TemporaryPathFor(target_);
    RemoveOnSuddenExit(temporary_);
    if (linkat(AT_FDCWD, PathOfDescriptor(descriptor_).c_str(), AT_FDCWD,
               temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      return Failure();
    }
  }
  // A network file system may report a full disk only now.
  if (close(std::exchange(descriptor_, -1)) != 0 ||
      std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    return Failure();
  }
  RemoveOnSuddenExit("");
  temporary_.clear();
  return absl::OkStatus();
}

bool Output::is_terminal() const { return isatty(descriptor_) != 0; }

absl::Status Output::Failure() const {
  const char* cause = std::strerror(errno);
  return absl::UnavailableError(
      absl::StrCat("cannot write ", name_, ": ", cause));
}

absl::Status Print(absl::string_view text, const std::string& path) {
  MME_ASSIGN_OR_RETURN(const auto output, Output::Open(path));
  MME_RETURN_IF_ERROR(output->Write(text));
  return output->Commit();
}

void Note(absl::string_view message) {
  if (notes_muted) return;
  std::fputs(absl::StrCat("mme: ", message, "\n").c_str(), stderr);
}

void MuteNotes(bool muted) { notes_muted = muted; }

}  // namespace mme::cli
