#include "reduction/balance.hpp"

#include <algorithm>

#include <utility>

#include "reduction/fit_units.hpp"

namespace polewright::detail {
namespace {

constexpr int absent = -(1 << 29);  // the exponent of zero

int exponent_or_absent(double x) { return x == 0 ? absent : exponent_of(x); }

int half_rounded_down(int x) { return (x - (x < 0 ? 1 : 0)) / 2; }

int median(std::vector<int> values) {
    const auto middle = values.begin() + (length(values) / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/// The exponent of the strongest coupling from state j to another and back, as a geometric mean.
int round_trip_exponent(MatrixView a, Index j) {
    int rate = absent;
    for (Index i = 0; i < a.rows(); ++i) {
        if (i == j || a(i, j) == 0 || a(j, i) == 0) continue;
        rate = std::max(rate, half_rounded_down(exponent_of(a(i, j)) + exponent_of(a(j, i))));
    }
    return rate;
}

/// What most of the diagonal is near, as in a quickly sampled plant; zero if there is no such
/// value.
double common_diagonal(Block a) {
    if (a.rows < 2) return 0;
    std::vector<double> diagonal(a.rows);
    for (Index i = 0; i < a.rows; ++i) diagonal[i] = a(i, i);
    const auto middle = diagonal.begin() + (a.rows / 2);
    std::nth_element(diagonal.begin(), middle, diagonal.end());
    const auto is_near = [&](double x) {
        return std::abs((x / 2) - (*middle / 2)) <= std::abs(*middle) / 16;
    };
    return 2 * std::count_if(diagonal.begin(), diagonal.end(), is_near) > a.rows ? *middle : 0;
}

/// A multiple of the identity has no part in the dynamics, which may be far slower than it.
int rate_beside(double center, Block a, const std::vector<Complex>& poles) {
    const auto from_center = [center](Complex z) {
        return exponent_or_absent(rough_size((z / 2.0) - (center / 2)));
    };
    std::vector<int> rates;
    for (Index j = 0; j < a.rows; ++j)
        rates.push_back(std::max(from_center(a(j, j)), round_trip_exponent(a, j)));
    for (const Complex pole : poles) rates.push_back(from_center(pole));
    rates.erase(std::remove(rates.begin(), rates.end(), absent), rates.end());
    const int own = exponent_of(center);
    return rates.empty() ? own : std::max(median(rates), own - 20);
}

/// The exponent of a typical rate of the system: the median of its own rates and the poles'. A
/// chain of integrators has none, and takes the mean of its entries.
int typical_rate(Block a, const std::vector<Complex>& poles) {
    std::vector<int> rates = rate_exponents(a);
    for (const Complex pole : poles) {
        if (pole != 0.0) rates.push_back(exponent_of(rough_size(pole)));
    }
    if (!rates.empty()) {
        const double center = common_diagonal(a);
        return center == 0 ? median(rates) : std::min(median(rates), rate_beside(center, a, poles));
    }
    double sum = 0;
    double count = 0;
    for (Index j = 0; j < a.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) {
            if (a(i, j) == 0) continue;
            sum += exponent_of(a(i, j));
            count += 1;
        }
    }
    return count == 0 ? 0 : static_cast<int>(std::floor(sum / count));
}

/// The exponent by which to raise a state's column and lower its row. They are made equal, but
/// neither is pushed below `floor`: that would gain nothing, and would fade one-way couplings out.
int osborne_step(double column, double row, double floor) {
    const double high = std::max(column, row);
    const double low = std::min(column, row);
    const double target = std::max(floor, std::sqrt(high) * std::sqrt(low));
    if (high <= 1.6 * target) return 0;
    const int step = std::clamp(exponent_of(high) - exponent_of(target) - 1, 1, 500);
    return row > column ? step : -step;
}

/// The sum of |x| over `count` entries, without entry `skip`.
double sum_without(const double* x, Index stride, Index count, Index skip) {
    double sum = 0;
    for (Index i = 0; i < count; ++i) sum += i == skip ? 0 : std::abs(x[i * stride]);
    return sum;
}

/// Sums of |entries| off the diagonal, by rows and by columns, in one pass.
void measure(Block a, std::vector<double>& rows, std::vector<double>& columns) {
    std::fill(rows.begin(), rows.end(), 0.0);
    for (Index j = 0; j < a.cols; ++j) {
        double* const x = a.column(j);
        const double diagonal = std::exchange(x[j], 0.0);
        for (Index i = 0; i < a.rows; ++i) rows[i] += std::abs(x[i]);
        columns[j] = absolute_sum(x, a.rows);
        x[j] = diagonal;
    }
}

void shrink_strong_links(Block a, int rate, std::vector<int>& states, const Interrupt& interrupt) {
    constexpr int most_passes = 200;
    const Index n = a.rows;
    const double typical = std::ldexp(1.0, std::clamp(rate, -1000, 1000));
    const double center = common_diagonal(a);
    std::vector<double> rows(n);
    std::vector<double> columns(n);
    bool moved = true;
    for (int pass = 0; moved && pass < most_passes; ++pass) {
        moved = false;
        measure(a, rows, columns);
        for (Index i = 0; i < n; ++i) {
            const double diagonal = a(i, i);
            const double floor = std::max(std::abs(diagonal - center), typical);
            if (osborne_step(columns[i], rows[i], floor) == 0) continue;
            // Earlier moves of this pass have changed the sums.
            const int step = osborne_step(sum_without(a.column(i), 1, n, i),
                                          sum_without(&a(i, 0), a.stride, n, i), floor);
            if (step == 0) continue;
            scale_binary(a.part(0, i, n, 1), step);
            scale_binary(a.part(i, 0, 1, n), -step);
            a(i, i) = diagonal;
            states[i] += step;
            moved = true;
            if (interrupt) interrupt();
        }
    }
}

/// A <- D^-1 A D for D = diag(2^change).
void change_units(Block a, const std::vector<int>& change, std::vector<int>& states) {
    for (Index j = 0; j < a.cols; ++j) {
        states[j] += change[j];
        for (Index i = 0; i < a.rows; ++i) {
            if (a(i, j) != 0) a(i, j) = std::ldexp(a(i, j), change[j] - change[i]);
        }
    }
}

/// Osborne's iteration stalls along chains, where a row and a column can match while every link is
/// lopsided. If it found the units far off they are worth nothing, so start again from a fit that
/// does not depend on them.
void restart_if_units_were_bad(Block a, Block b, int rate, std::vector<int>& states,
                               const Interrupt& interrupt) {
    const auto [least, most] = std::minmax_element(states.begin(), states.end());
    if (a.rows < 2 || (*most - *least <= 10 && !has_lopsided_input(b, states))) return;
    Matrix fitted(a.view());
    std::vector<int> fitted_states = states;
    for (int round = 0; round < 3; ++round) {  // the weights depend on the fit
        change_units(fitted, fit_exponents(fitted, b, rate, fitted_states), fitted_states);
        if (largest_entry(fitted) > 0x1p950) return;
    }
    shrink_strong_links(fitted, rate, fitted_states, interrupt);
    if (largest_entry(fitted) > 4 * largest_entry(a)) return;
    copy(fitted, a);
    states = std::move(fitted_states);
}

/// The exponent of the largest entry in a column of D^-1 B.
int input_exponent(Block b, Index input, const std::vector<int>& states) {
    int largest = absent;
    for (Index i = 0; i < b.rows; ++i) {
        if (b(i, input) != 0) largest = std::max(largest, exponent_of(b(i, input)) - states[i]);
    }
    return largest == absent ? 0 : largest;
}

/// Grows the set of states that the inputs reach, always by its strongest link to the rest. When
/// even that is far below `level`, all states outside the set are rescaled together to raise it,
/// which makes no entry larger than `level`.
void raise_weak_links(Block a, Block b, int level, std::vector<int>& states) {
    constexpr int slack = 4;
    const Index n = a.rows;
    std::vector<int> strongest(n, absent);  // into each state, less the raise at the link's source
    for (Index k = 0; k < b.cols; ++k) {
        const int top = input_exponent(b, k, states);
        for (Index i = 0; i < n; ++i) {
            if (b(i, k) == 0) continue;
            strongest[i] = std::max(strongest[i], exponent_of(b(i, k)) - states[i] - top + level);
        }
    }
    std::vector<Index> outside = first_indices(n);
    std::vector<int> raised(n);
    int raise = 0;
    while (!outside.empty()) {
        const auto [weakest, best] =
            std::minmax_element(outside.begin(), outside.end(),
                                [&](Index i, Index j) { return strongest[i] < strongest[j]; });
        const Index next = *best;
        if (strongest[next] == absent || strongest[*weakest] + raise >= level - slack) break;
        if (strongest[next] + raise < level - slack) raise = level - strongest[next];
        raised[next] = raise;
        outside.erase(best);
        for (const Index i : outside) {
            if (a(i, next) == 0) continue;
            strongest[i] = std::max(strongest[i], exponent_of(a(i, next)) - raise);
        }
    }
    if (raise == 0) return;
    for (const Index i : outside) raised[i] = raise;
    for (int& change : raised) change = -change;
    change_units(a, raised, states);
}

}  // namespace

Matrix Scaling::undo_gain(MatrixView gain) const {
    Matrix result(gain.rows(), gain.cols());
    for (Index j = 0; j < gain.cols(); ++j) {
        for (Index k = 0; k < gain.rows(); ++k) result(k, j) = undo_gain(gain(k, j), k, j);
    }
    return result;
}

Scaling balance(Block a, Block b, const std::vector<Complex>& poles, const Interrupt& interrupt,
                Touch touch) {
    Scaling scaling{std::vector<int>(a.rows), std::vector<int>(b.cols), 0};
    int rate = typical_rate(a, poles);

    // Leave room for sums of entries, and keep the typical rate clear of the ends of the range.
    int top = exponent_or_absent(largest_entry(a));
    scaling.time = std::max(top - 900, std::abs(rate) > 900 ? rate : 0);
    scale_binary(a, -scaling.time);
    rate -= scaling.time;

    // Most systems need no change, and each pass over a large one counts.
    const auto changed = [&] {
        return scaling.time != 0 || std::any_of(scaling.states.begin(), scaling.states.end(),
                                                [](int exponent) { return exponent != 0; });
    };
    const int leeway = touch == Touch::light ? 30 : 0;
    shrink_strong_links(a, rate - leeway, scaling.states, interrupt);
    if (touch == Touch::firm) restart_if_units_were_bad(a, b, rate, scaling.states, interrupt);
    if (changed()) top = exponent_or_absent(largest_entry(a));
    raise_weak_links(a, b, std::max(rate, top - 20) - leeway, scaling.states);
    if (changed()) top = exponent_or_absent(largest_entry(a));

    for (Index k = 0; k < b.cols; ++k) {
        scaling.inputs[k] = input_exponent(b, k, scaling.states);
        for (Index i = 0; i < b.rows; ++i) {
            b(i, k) = std::ldexp(b(i, k), -scaling.states[i] - scaling.inputs[k]);
        }
    }
    if (top != absent) {
        scale_binary(a, -top);
        scaling.time += top;
    }
    return scaling;
}

std::vector<int> rate_exponents(MatrixView a) {
    std::vector<int> rates;
    rates.reserve(2 * a.rows());
    for (Index j = 0; j < a.cols(); ++j) {
        const int rate = a(j, j) == 0 ? round_trip_exponent(a, j) : exponent_of(a(j, j));
        if (rate != absent) rates.push_back(rate);
    }
    return rates;
}

double balanced_norm(MatrixView a, const Interrupt& interrupt) {
    Matrix balanced(a);
    const int exponent = balance(balanced, {nullptr, a.rows(), 0, 1}, {}, interrupt).time;
    return std::min(std::ldexp(frobenius_norm(balanced), exponent), 0x1p1023);
}

}  // namespace polewright::detail
