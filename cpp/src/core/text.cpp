#include "core/text.hpp"

#include <locale>
#include <sstream>

namespace polewright::detail {

std::string to_text(double x, int digits) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(digits);
    text << (x == 0 ? 0.0 : x);  // no "-0"
    return text.str();
}

std::string to_text(Complex z, int digits) {
    if (z.imag() == 0) return to_text(z.real(), digits);
    return to_text(z.real(), digits) + (z.imag() < 0 ? "" : "+") + to_text(z.imag(), digits) + "j";
}

std::string to_text(const std::vector<Complex>& poles, int digits) {
    constexpr std::size_t most = 8;
    std::string text;
    for (std::size_t i = 0; i < std::min(poles.size(), most); ++i) {
        text += (i == 0 ? "" : ", ") + to_text(poles[i], digits);
    }
    if (poles.size() > most) text += " and " + std::to_string(poles.size() - most) + " more";
    return text;
}

std::string percent(double fraction) {
    return to_text(100 * fraction, fraction >= 1 && fraction < 100 ? 4 : 2) + "%";
}

std::string shape_text(MatrixView a) {
    return "(" + std::to_string(a.rows()) + ", " + std::to_string(a.cols()) + ")";
}

void add_reason(std::string& warning, const std::string& reason) {
    warning += (warning.empty() ? "" : "; also, ") + reason;
}

std::string counted(Index count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace polewright::detail
