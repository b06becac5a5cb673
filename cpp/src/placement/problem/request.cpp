#include "placement/problem/request.hpp"

#include <algorithm>
#include <tuple>

#include "core/block.hpp"
#include "core/text.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// Poles this close, relative to their size, are the same: the last digits of a float32.
constexpr double same_pole = 5e-7;

/// Pairs come before real poles, so that every chain of sweeps but the last is full.
constexpr auto comes_first = [](Shift x, Shift y) {
    const auto key = [](Shift z) {
        return std::make_tuple(z.imag == 0, rough_size({z.real, z.imag}), z.real, z.imag);
    };
    return key(x) < key(y);
};

}  // namespace

void Request::reserve(Index count) {
    for (auto* list : {&shifts, &upper_, &lower_}) list->reserve(count);
    alone_.reserve(count);
}

void Request::collect(const std::vector<Complex>& poles, double noise) {
    for (auto* list : {&shifts, &upper_, &lower_}) list->clear();
    alone_.clear();
    for (const Complex pole : poles) {
        auto& kind = pole.imag() == 0 ? shifts : (pole.imag() > 0 ? upper_ : lower_);
        kind.push_back({pole.real(), std::abs(pole.imag())});
    }
    std::sort(upper_.begin(), upper_.end(), comes_first);
    std::sort(lower_.begin(), lower_.end(), comes_first);

    auto unused = lower_.begin();
    for (const Shift x : upper_) {
        const auto distance = [x](Shift y) {
            return rough_size({x.real - y.real, x.imag - y.imag});
        };
        auto nearest = unused;
        for (auto y = unused; y != lower_.end() && distance(*nearest) > 0; ++y) {
            if (distance(*y) < distance(*nearest)) nearest = y;
        }
        if (nearest == lower_.end() ||
            distance(*nearest) > (same_pole * rough_size({x.real, x.imag})) + noise) {
            alone_.emplace_back(x.real, x.imag);
            continue;
        }
        shifts.push_back(
            {x.real + ((nearest->real - x.real) / 2),
             std::min(x.imag, nearest->imag) + (std::abs(nearest->imag - x.imag) / 2)});
        std::iter_swap(nearest, unused++);
    }
    for (; unused != lower_.end(); ++unused) alone_.emplace_back(unused->real, -unused->imag);
    for (const Complex pole : alone_) shifts.push_back({pole.real(), 0});
    std::sort(shifts.begin(), shifts.end(), comes_first);
}

std::optional<Complex> Request::find_unpaired(const std::vector<Complex>& poles) {
    double noise = 0;
    for (const Complex pole : poles) noise = std::max(noise, 8 * epsilon * rough_size(pole));
    collect(poles, noise);
    for (const Complex pole : alone_) {
        if (std::abs(pole.imag()) > (same_pole * std::abs(pole.real())) + noise) return pole;
    }
    return {};
}

void Request::read(const std::vector<Complex>& poles) {
    if (const std::optional<Complex> pole = find_unpaired(poles)) {
        throw InputError("poles holds " + to_text(*pole, 9) + " without its conjugate " +
                         to_text(std::conj(*pole), 9) + "; a real gain places them in pairs");
    }
}

std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles) {
    Request request;
    request.reserve(length(poles));
    request.read(poles);
    return std::move(request.shifts);
}

std::vector<Shift> as_shifts(const std::vector<Complex>& poles) {
    Request request;
    request.collect(poles, 0);
    return std::move(request.shifts);
}

void list_poles(const std::vector<Shift>& shifts, std::vector<Complex>& poles) {
    poles.clear();
    for (const Shift shift : shifts) {
        poles.emplace_back(shift.real, shift.imag);
        if (shift.imag != 0) poles.emplace_back(shift.real, -shift.imag);
    }
}

std::vector<Complex> as_poles(const std::vector<Shift>& shifts) {
    std::vector<Complex> poles;
    list_poles(shifts, poles);
    return poles;
}

std::vector<std::pair<Shift, Index>> count_equal_poles(const std::vector<Shift>& shifts) {
    std::vector<std::pair<Shift, Index>> counts;
    for (const Shift shift : shifts) {
        const auto same = std::find_if(counts.begin(), counts.end(), [shift](const auto& entry) {
            const Shift other = entry.first;
            return (other.imag == 0) == (shift.imag == 0) &&
                   rough_size({other.real - shift.real, other.imag - shift.imag}) <=
                       8 * epsilon * rough_size({shift.real, shift.imag});
        });
        ++(same == counts.end() ? counts.emplace_back(shift, 0) : *same).second;
    }
    return counts;
}

double mean_rate(const std::vector<Shift>& shifts, double rest) {
    double sum = 0;
    double count = 0;
    for (const Shift pole : shifts) {
        const double rate = rough_size({pole.real - rest, pole.imag});
        if (rate == 0) continue;
        sum += std::log2(rate);
        ++count;
    }
    return count == 0 ? 1 : std::exp2(sum / count);
}

void scale_shifts(std::vector<Shift>& shifts, int exponent) {
    for (Shift& shift : shifts) {
        // A pair stays a pair even if its imaginary part underflows.
        const double least = shift.imag == 0 ? 0 : std::numeric_limits<double>::min();
        shift = {scale_binary(shift.real, exponent),
                 std::max(scale_binary(shift.imag, exponent), least)};
    }
}

double remove_center(Block a, std::vector<Shift>& shifts, std::vector<Complex>& poles) {
    const double center = dominant_diagonal(a, poles);
    if (center == 0) return 0;
    for (Index i = 0; i < a.rows; ++i) a(i, i) -= center;
    for (Shift& shift : shifts) shift.real -= center;
    for (Complex& pole : poles) pole -= center;
    return center;
}

double make_room_for_poles(Block a, std::vector<Shift>& shifts, Scaling& scaling) {
    double largest = 0;
    for (const Shift shift : shifts)
        largest = std::max(largest, rough_size({shift.real, shift.imag}));
    const int excess = largest == 0 ? 0 : std::max(exponent_of(largest) - scaling.time - 200, 0);
    scale_binary(a, -excess);
    scaling.time += excess;
    scale_shifts(shifts, -scaling.time);
    return scale_binary(1.0, -excess);
}

}  // namespace polewright::detail
