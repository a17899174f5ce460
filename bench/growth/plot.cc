#include "bench/growth/plot.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "bench/growth/curve.h"

namespace mme::bench {
namespace {

// The picture and the frame inside it, in pixels.
constexpr int kWidth = 720, kHeight = 440;
constexpr double kLeft = 70, kRight = 700, kTop = 44, kBottom = 384;

// Okabe and Ito's colours, which stay distinct for colour-blind readers.
constexpr std::array kColours = {"#0072b2", "#d55e00", "#009e73",
                                 "#cc79a7", "#e69f00", "#56b4e9"};

// Maps the whole decades that hold one field of the samples onto pixels.
class LogAxis {
 public:
  LogAxis(const std::vector<Curve>& curves, double Sample::* field,
          double first_pixel, double last_pixel)
      : first_pixel_(first_pixel), last_pixel_(last_pixel) {
    for (const Curve& curve : curves) {
      for (const Sample& sample : curve.samples) {
        const int decade = std::floor(std::log10(sample.*field));
        first_decade_ = std::min(first_decade_, decade);
        last_decade_ = std::max(last_decade_, decade + 1);
      }
    }
  }

  int first_decade() const { return first_decade_; }
  int last_decade() const { return last_decade_; }

  double PixelOfLog(double log10_value) const {
    return std::lerp(
        first_pixel_, last_pixel_,
        (log10_value - first_decade_) / (last_decade_ - first_decade_));
  }

 private:
  double first_pixel_, last_pixel_;
  int first_decade_ = std::numeric_limits<int>::max();
  int last_decade_ = std::numeric_limits<int>::min();
};

std::string EscapeXml(const std::string& text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"}, {"<", "&lt;"}});
}

std::string SvgText(double x, double y, const std::string& attributes,
                    const std::string& markup) {
  return absl::StrFormat("<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y,
                         attributes, markup);
}

std::string DecadeLabel(int decade) {
  return absl::StrFormat("10<tspan dy='-6' font-size='10'>%d</tspan>", decade);
}

std::string SvgGrid(const LogAxis& sizes, const LogAxis& times) {
  std::string lines, labels;
  for (int k = sizes.first_decade(); k <= sizes.last_decade(); ++k) {
    const double x = sizes.PixelOfLog(k);
    absl::StrAppendFormat(&lines, "M%.1f %.1fV%.1f", x, kTop, kBottom);
    labels += SvgText(x, kBottom + 22, "text-anchor='middle'", DecadeLabel(k));
  }
  for (int k = times.first_decade(); k <= times.last_decade(); ++k) {
    const double y = times.PixelOfLog(k);
    absl::StrAppendFormat(&lines, "M%.1f %.1fH%.1f", kLeft, y, kRight);
    labels += SvgText(kLeft - 34, y + 5, "", DecadeLabel(k));
  }
  return absl::StrCat("<path stroke='#ddd' d='", lines, "'/>\n", labels);
}

std::string SvgCurve(const Curve& curve, size_t index, const LogAxis& sizes,
                     const LogAxis& times) {
  const char* colour = kColours[index % kColours.size()];
  std::string corners, dots;
  for (const Sample& sample : curve.samples) {
    const double x = sizes.PixelOfLog(std::log10(sample.size));
    const double y = times.PixelOfLog(std::log10(sample.seconds));
    absl::StrAppendFormat(&corners, "%.1f,%.1f ", x, y);
    absl::StrAppendFormat(&dots, "<circle cx='%.1f' cy='%.1f' r='3.5'/>\n", x,
                          y);
  }
  std::string legend = EscapeXml(curve.name);
  if (const std::optional<double> exponent = FittedExponent(curve)) {
    absl::StrAppendFormat(&legend, ": exponent %.2f", *exponent);
  }
  return absl::StrFormat(
      "<g fill='%s'>\n"
      "<polyline fill='none' stroke='%s' stroke-width='2' points='%s'/>\n"
      "%s%s</g>\n",
      colour, colour, corners, dots,
      SvgText(kLeft + 12, kTop + 22 + 19.0 * index, "font-weight='bold'",
              legend));
}

}  // namespace

std::string LogLogPlot(const std::string& title, const std::string& size_label,
                       const std::vector<Curve>& curves) {
  const LogAxis sizes(curves, &Sample::size, kLeft, kRight);
  const LogAxis times(curves, &Sample::seconds, kBottom, kTop);
  const double middle = (kLeft + kRight) / 2;
  std::string svg = absl::StrFormat(
      "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
      "font-family='sans-serif' font-size='13'>\n"
      "<rect width='100%%' height='100%%' fill='white'/>\n",
      kWidth, kHeight);
  svg += SvgText(middle, 26, "text-anchor='middle' font-size='16'",
                 EscapeXml(title));
  svg += SvgText(middle, kHeight - 12, "text-anchor='middle'",
                 EscapeXml(size_label));
  svg += SvgText(-(kTop + kBottom) / 2, 20,
                 "text-anchor='middle' transform='rotate(-90)'", "Seconds");
  svg += SvgGrid(sizes, times);
  for (size_t i = 0; i < curves.size(); ++i) {
    svg += SvgCurve(curves[i], i, sizes, times);
  }
  return svg + "</svg>\n";
}

}  // namespace mme::bench
