#include "reduction/balance.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "reduction/fit_units.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// The exponent by which to raise a state's column and lower its row. They are made equal, but
/// neither is pushed below `floor`: that would gain nothing, and would fade one-way couplings out.
int osborne_step(double column, double row, double floor) {
    const double high = std::max(column, row);
    const double low = std::min(column, row);
    if (high <= 1.6 * floor || high <= 2.5 * low) return 0;  // the usual case, without the roots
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

/// Couplings may fall to 2^-`leeway` times the rate, but for a link to or from a dead end, which no
/// grading needs and which would only fade.
void shrink_strong_links(Block a, int rate, int leeway, double center, std::vector<int>& states,
                         BalanceMemory& memory, const Interrupt& interrupt) {
    constexpr int most_passes = 200;
    const Index n = a.rows;
    const double typical = scale_binary(1.0, std::clamp(rate, -1000, 1000));
    const double graded = scale_binary(1.0, std::clamp(rate - leeway, -1000, 1000));
    std::vector<double>& rows = memory.rows;
    std::vector<double>& columns = memory.columns;
    rows.resize(n);
    columns.resize(n);
    bool moved = true;
    for (int pass = 0; moved && pass < most_passes; ++pass) {
        moved = false;
        measure(a, rows, columns);
        for (Index i = 0; i < n; ++i) {
            const double diagonal = a(i, i);
            const bool is_dead_end = rows[i] == 0 || columns[i] == 0;
            const double floor =
                std::max(std::abs(diagonal - center), is_dead_end ? typical : graded);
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
            if (a(i, j) != 0) a(i, j) = scale_binary(a(i, j), change[j] - change[i]);
        }
    }
}

/// Osborne's iteration stalls along chains, where a row and a column can match while every link is
/// lopsided. If it found the units far off they are worth nothing, so start again from a fit that
/// does not depend on them.
void restart_if_units_were_bad(Block a, Block b, int rate, double center, std::vector<int>& states,
                               BalanceMemory& memory, const Interrupt& interrupt) {
    const auto [least, most] = std::minmax_element(states.begin(), states.end());
    if (a.rows < 2 || (*most - *least <= 10 && !has_lopsided_input(b, states))) return;
    memory.fitted.resize(a.rows * a.rows);
    const Block fitted(memory.fitted.data(), a.rows, a.rows, a.rows);
    copy(a, fitted);
    memory.fitted_states = states;
    for (int round = 0; round < 3; ++round) {  // the weights depend on the fit
        fit_exponents(fitted, b, rate, memory.fitted_states, memory.equations, memory.change);
        change_units(fitted, memory.change, memory.fitted_states);
        if (largest_entry(fitted) > 0x1p950) return;
    }
    shrink_strong_links(fitted, rate, 0, center, memory.fitted_states, memory, interrupt);
    if (largest_entry(fitted) > 4 * largest_entry(a)) return;
    copy(fitted, a);
    states = memory.fitted_states;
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
void raise_weak_links(Block a, Block b, int level, std::vector<int>& states,
                      BalanceMemory& memory) {
    constexpr int slack = 4;
    const Index n = a.rows;
    // Into each state, less the raise at the link's source.
    std::vector<int>& strongest = memory.exponents;
    strongest.assign(n, absent);
    for (Index k = 0; k < b.cols; ++k) {
        const int top = input_exponent(b, k, states);
        for (Index i = 0; i < n; ++i) {
            if (b(i, k) == 0) continue;
            strongest[i] = std::max(strongest[i], exponent_of(b(i, k)) - states[i] - top + level);
        }
    }
    std::vector<Index>& outside = memory.outside;
    outside.resize(n);
    std::iota(outside.begin(), outside.end(), 0);
    std::vector<int>& raised = memory.change;
    raised.assign(n, 0);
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

/// Whether every state acts on every other, and every input on every state, with sizes so alike
/// that no change of units could gain much. For a small system the search costs as much as the
/// placement.
bool is_even(Block a, Block b, double largest) {
    constexpr double range = 0x1p-10;
    if (a.rows >= 8) return false;
    // Counting, unlike leaving at the first, gives the processor no branch to guess.
    const auto count_small = [](Block m, Index j, double floor) {
        Index count = 0;
        for (Index i = 0; i < m.rows; ++i) count += static_cast<Index>(std::abs(m(i, j)) <= floor);
        return count;
    };
    Index small = 0;
    for (Index j = 0; j < a.cols; ++j) small += count_small(a, j, range * largest);
    for (Index k = 0; k < b.cols; ++k)
        small += count_small(b, k, range * largest_entry(b.part(0, k, b.rows, 1)));
    return small == 0;
}

/// Finds the units of the states and applies them to A, whose largest entry has the exponent `top`.
/// Returns the exponent that it has afterwards.
int choose_units(Block a, Block b, int top, const std::vector<Complex>& poles,
                 const Interrupt& interrupt, Balancing balancing, BalanceMemory& memory,
                 Scaling& scaling) {
    double center = common_diagonal(a, memory.rows);
    int rate = typical_rate(a, poles, center, memory.exponents);

    // Leave room for sums of entries, and keep the typical rate clear of the ends of the range.
    scaling.time = std::max(top - 900, std::abs(rate) > 900 ? rate : 0);
    scale_binary(a, -scaling.time);
    rate -= scaling.time;
    center = scale_binary(center, -scaling.time);

    // Most systems need no change, and each pass over a large one counts.
    const auto changed = [&] {
        return scaling.time != 0 || std::any_of(scaling.states.begin(), scaling.states.end(),
                                                [](int exponent) { return exponent != 0; });
    };
    const int leeway = balancing == Balancing::light ? 30 : 0;
    shrink_strong_links(a, rate, leeway, center, scaling.states, memory, interrupt);
    if (balancing == Balancing::firm)
        restart_if_units_were_bad(a, b, rate, center, scaling.states, memory, interrupt);
    if (changed()) top = exponent_or_absent(largest_entry(a));
    raise_weak_links(a, b, std::max(rate, top - 20) - leeway, scaling.states, memory);
    if (changed()) top = exponent_or_absent(largest_entry(a));
    return top;
}

}  // namespace

Matrix Scaling::undo_gain(MatrixView gain) const {
    Matrix result(gain.rows(), gain.cols());
    for (Index j = 0; j < gain.cols(); ++j) {
        for (Index k = 0; k < gain.rows(); ++k) result(k, j) = undo_gain(gain(k, j), k, j);
    }
    return result;
}

Matrix Scaling::apply_to_gain(MatrixView gain) const {
    Matrix result(gain);
    for (Index j = 0; j < gain.cols(); ++j) {
        for (Index k = 0; k < gain.rows(); ++k)
            result(k, j) = scale_binary(gain(k, j), inputs[k] + states[j] - time);
    }
    return result;
}

void Scaling::undo_vectors(Block vectors) const {
    for (Index i = 0; i < vectors.rows; ++i)
        scale_binary(vectors.part(i, 0, 1, vectors.cols), states[i]);
}

void BalanceMemory::reserve(Index order) {
    for (auto* list : {&rows, &columns}) list->reserve(order);
    for (auto* list : {&exponents, &change, &fitted_states}) list->reserve(2 * order);
    for (auto* list : {&fitted, &equations}) list->reserve(order * (order + 1));
    outside.reserve(order);
}

Scaling balance(Block a, Block b, const std::vector<Complex>& poles, const Interrupt& interrupt,
                Balancing balancing) {
    BalanceMemory memory;
    Scaling scaling;
    balance(a, b, poles, interrupt, balancing, memory, scaling);
    return scaling;
}

void balance(Block a, Block b, const std::vector<Complex>& poles, const Interrupt& interrupt,
             Balancing balancing, BalanceMemory& memory, Scaling& scaling) {
    scaling.states.resize(a.rows);
    std::fill(scaling.states.begin(), scaling.states.end(), 0);
    scaling.inputs.resize(b.cols);
    scaling.time = 0;
    const double largest = largest_entry(a);
    int top = exponent_or_absent(largest);
    if (balancing != Balancing::none && !is_even(a, b, largest))
        top = choose_units(a, b, top, poles, interrupt, balancing, memory, scaling);

    for (Index k = 0; k < b.cols; ++k) {
        scaling.inputs[k] = input_exponent(b, k, scaling.states);
        for (Index i = 0; i < b.rows; ++i) {
            b(i, k) = scale_binary(b(i, k), -scaling.states[i] - scaling.inputs[k]);
        }
    }
    if (top != absent) {
        scale_binary(a, -top);
        scaling.time += top;
    }
}

double balanced_norm(MatrixView a, const Interrupt& interrupt) {
    Matrix balanced(a);
    const int exponent = balance(balanced, {nullptr, a.rows(), 0, 1}, {}, interrupt).time;
    return std::min(scale_binary(frobenius_norm(balanced), exponent), 0x1p1023);
}

}  // namespace polewright::detail
