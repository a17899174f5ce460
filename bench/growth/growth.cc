#include "bench/growth/growth.h"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "bench/growth/curve.h"
#include "bench/growth/plot.h"
#include "bench/timing.h"

namespace mme::bench {
namespace {

struct GrowthFlags {
  std::vector<const Study*> studies;
  std::string plot_folder;
  double max_seconds = std::numeric_limits<double>::infinity();
};

std::optional<GrowthFlags> ParseGrowthFlags(int argc, char** argv,
                                            const std::vector<Study>& studies) {
  GrowthFlags flags;
  for (int i = 1; i < argc; ++i) {
    absl::string_view argument = argv[i];
    if (absl::ConsumePrefix(&argument, "--plots=")) {
      flags.plot_folder = std::string(argument);
    } else if (absl::ConsumePrefix(&argument, "--max-seconds=")) {
      if (!absl::SimpleAtod(argument, &flags.max_seconds)) return std::nullopt;
    } else {
      const auto study = std::ranges::find(studies, argv[i], &Study::name);
      if (study == studies.end()) return std::nullopt;
      flags.studies.push_back(&*study);
    }
  }
  if (flags.studies.empty()) {
    for (const Study& study : studies) flags.studies.push_back(&study);
  }
  return flags;
}

absl::StatusOr<Curve> MeasureSeries(const Series& series, double max_seconds) {
  Curve curve{series.name, {}};
  for (const int64_t parameter : series.parameters) {
    absl::StatusOr<Sample> sample;
    const double spent = Seconds([&] { sample = series.measure(parameter); });
    if (!sample.ok()) {
      return absl::Status(sample.status().code(),
                          absl::StrCat(series.name, " at ", parameter, ": ",
                                       sample.status().message()));
    }
    curve.samples.push_back(*sample);
    if (spent > max_seconds) break;
  }
  return curve;
}

absl::Status RunStudy(const Study& study, const GrowthFlags& flags) {
  std::vector<Curve> curves;
  for (const Series& series : study.series) {
    const absl::StatusOr<Curve> curve =
        MeasureSeries(series, flags.max_seconds);
    if (!curve.ok()) return curve.status();
    curves.push_back(*curve);
  }
  std::cout << "### " << study.title << "\n\n"
            << GrowthTable(study.size_label, curves) << std::endl;
  if (flags.plot_folder.empty()) return absl::OkStatus();

  const std::string path =
      absl::StrCat(flags.plot_folder, "/", study.name, ".svg");
  std::ofstream file(path);
  file << LogLogPlot(study.title, study.size_label, curves) << std::flush;
  return file ? absl::OkStatus()
              : absl::UnavailableError(absl::StrCat("cannot write ", path));
}

}  // namespace

std::vector<int64_t> Doublings(int64_t first, int64_t last) {
  std::vector<int64_t> values;
  for (int64_t value = first; value <= last; value *= 2) {
    values.push_back(value);
  }
  return values;
}

int GrowthMain(int argc, char** argv, const std::vector<Study>& studies) {
  const std::optional<GrowthFlags> flags =
      ParseGrowthFlags(argc, argv, studies);
  if (!flags) {
    std::cerr << "Arguments: [--plots=FOLDER] [--max-seconds=S] [STUDY...]\n";
    for (const Study& study : studies) {
      std::cerr << "  " << study.name << ": " << study.title << "\n";
    }
    return 2;
  }
  for (const Study* study : flags->studies) {
    if (const absl::Status status = RunStudy(*study, *flags); !status.ok()) {
      std::cerr << study->name << ": " << status.message() << "\n";
      return 1;
    }
  }
  return 0;
}

}  // namespace mme::bench
