#include "spectrum/schur_form.hpp"

#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// J T^H J, for the J that reverses the states. It is upper triangular if T is.
template <class T>
BasicMatrix<T> flipped(BasicBlock<T> t) {
    BasicMatrix<T> result = adjoint(t.view());
    std::reverse(result.data(), result.data() + (t.rows * t.cols));
    return result;
}

/// Fills the group's columns with [Y; I; 0], where T11 Y - Y T22 = -T12.
template <class T>
void fill_basis(BasicMatrix<T>& t, Group group, BasicMatrix<T>& basis, const Interrupt& interrupt) {
    for (Index i = group.first; i < group.end(); ++i) basis(i, i) = 1;
    if (group.first == 0) return;
    // The solver wants an adjoint on the right, which the flipped block has in reversed columns.
    BasicMatrix<T> second = flipped(group.diagonal_block(t));
    multiply_entries<T>(second, -1.0);
    const BasicBlock<T> y = BasicBlock<T>(basis).part(0, group.first, group.first, group.count);
    for (Index j = 0; j < y.cols; ++j) {
        for (Index i = 0; i < y.rows; ++i) y(i, j) = -t(i, group.end() - 1 - j);
    }
    solve_triangular<T>({}, Group{0, group.first}.diagonal_block(t), second, y, interrupt);
    for (Index j = 0; j < y.cols / 2; ++j)
        std::swap_ranges(y.column(j), y.column(j) + y.rows, y.column(y.cols - 1 - j));
}

/// Columns k and k + 1 times the unitary matrix whose first column is (c, s).
void rotate_columns(ComplexMatrix& m, Index k, Complex c, Complex s) {
    for (Index i = 0; i < m.rows(); ++i) {
        const Complex x = m(i, k);
        m(i, k) = (x * c) + (m(i, k + 1) * s);
        m(i, k + 1) = (m(i, k + 1) * std::conj(c)) - (x * std::conj(s));
    }
}

/// Where each label's group will be. `places` gets the number of each eigenvalue's group.
std::vector<Group> plan_groups(const std::vector<Index>& labels, std::vector<Index>& places) {
    std::vector<Group> groups;
    for (const Index label : labels) {
        const auto has_label = [=](Group group) { return group.label == label; };
        places.push_back(std::find_if(groups.begin(), groups.end(), has_label) - groups.begin());
        if (places.back() == length(groups)) groups.push_back({0, 0, label});
        ++groups[places.back()].count;
    }
    for (Index g = 1; g < length(groups); ++g) groups[g].first = groups[g - 1].end();
    return groups;
}

/// Sorts the window's eigenvalues by place, and applies its rotations to the rest as one product.
void sort_window(SchurForm<Complex>& form, std::vector<Index>& places, Group window) {
    const auto begin = places.begin() + window.first;
    if (std::is_sorted(begin, begin + window.count)) return;
    ComplexMatrix u(window.count, window.count);
    add_to_diagonal(u, Complex(1));
    for (Index i = 1; i < window.count; ++i) {
        const auto to = std::upper_bound(begin, begin + i, begin[i]);
        lapack::move_in_schur(window.diagonal_block(form.t), u, i, to - begin);
        std::rotate(to, begin + i, begin + i + 1);
    }
    const ComplexBlock t = form.t;
    const ComplexBlock beside =
        t.part(window.first, window.end(), window.count, t.cols - window.end());
    ComplexMatrix old = copy_of(beside);
    lapack::update(1, {u, true}, {old}, 0, beside);
    for (const ComplexBlock part :
         {t.part(0, window.first, window.first, window.count), window.columns(form.z)}) {
        old = copy_of(part);
        lapack::update(1, {old}, {u}, 0, part);
    }
}

}  // namespace

template <class T>
SchurForm<T> schur_form(BasicMatrix<T> a, bool with_vectors) {
    const Index order = with_vectors ? a.rows() : 0;
    SchurForm<T> form{std::move(a), BasicMatrix<T>(order, order), {}};
    form.values = lapack::schur(BasicBlock<T>(form.t), BasicBlock<T>(form.z));
    return form;
}

SchurForm<Complex> triangular_form(const SchurForm<double>& real) {
    SchurForm<Complex> form{as_complex(real.t), as_complex(real.z), real.values};
    ComplexMatrix& t = form.t;
    for (Index k = 0; k + 1 < t.rows(); ++k) {
        if (real.t(k + 1, k) == 0) continue;
        // (c, s) is the block's eigenvector for the upper eigenvalue.
        const double size = std::hypot(real.t(k, k + 1), real.values[k].imag());
        const Complex c = real.t(k, k + 1) / size;
        const Complex s(0, real.values[k].imag() / size);
        rotate_columns(t, k, c, s);
        rotate_columns(form.z, k, c, s);
        for (Index j = k; j < t.cols(); ++j) {
            const Complex x = t(k, j);
            t(k, j) = (std::conj(c) * x) + (std::conj(s) * t(k + 1, j));
            t(k + 1, j) = (c * t(k + 1, j)) - (s * x);
        }
        t(k + 1, k) = 0;
        for (const Index i : {k, k + 1}) t(i, i) = real.values[i];
    }
    return form;
}

std::vector<Group> gather(SchurForm<Complex>& form, const std::vector<Index>& labels,
                          const Interrupt& interrupt) {
    const Index n = length(labels);
    std::vector<Index> places;
    std::vector<Group> groups = plan_groups(labels, places);

    // A bubble sort whose steps are overlapping windows.
    constexpr Index window = 48;
    while (!std::is_sorted(places.begin(), places.end())) {
        if (interrupt) interrupt();
        for (Index first = 0; first == 0 || first + (window / 2) < n; first += window / 2)
            sort_window(form, places, {first, std::min(window, n - first)});
    }
    for (Index i = 0; i < n; ++i) form.values[i] = form.t(i, i);
    return groups;
}

std::vector<Group> gather(SchurForm<double>& form, const std::vector<Index>& labels,
                          const Interrupt& interrupt) {
    const Index n = length(labels);
    std::vector<Index> places;
    std::vector<Group> groups = plan_groups(labels, places);
    bool is_sorted = true;
    for (Index g = 0; is_sorted && !std::is_sorted(places.begin(), places.end()); ++g) {
        const auto is_early = [g](Index place) { return place <= g; };
        if (std::is_partitioned(places.begin(), places.end(), is_early)) continue;
        if (interrupt) interrupt();
        std::vector<int> leading(n);
        std::transform(places.begin(), places.end(), leading.begin(), is_early);
        is_sorted = lapack::reorder_schur(form.t, form.z, leading);
        std::stable_partition(places.begin(), places.end(), is_early);
    }

    const Matrix& t = form.t;
    for (Index i = 0; i < n; ++i) form.values[i] = t(i, i);
    for (Index i = 0; i + 1 < n; ++i) {
        if (t(i + 1, i) == 0) continue;
        // LAPACK leaves a block with equal diagonal entries, and opposite signs beside them.
        form.values[i].imag(std::sqrt(std::abs(t(i + 1, i))) * std::sqrt(std::abs(t(i, i + 1))));
        form.values[i + 1] = std::conj(form.values[i]);
    }
    for (const Group group : groups)
        is_sorted = is_sorted && (group.first == 0 || t(group.first, group.first - 1) == 0);
    if (!is_sorted) groups = {{0, n, labels[0]}};
    return groups;
}

template <class T>
InvariantBases<T> invariant_bases(BasicMatrix<T>& t, const std::vector<Group>& groups,
                                  const Interrupt& interrupt) {
    const Index n = t.rows();
    InvariantBases<T> bases{BasicMatrix<T>(n, n), BasicMatrix<T>(n, n)};
    // The left subspaces are the right ones of the flipped matrix, read backwards.
    BasicMatrix<T> other = flipped<T>(t);
    for (const Group group : groups) {
        fill_basis(t, group, bases.right, interrupt);
        fill_basis(other, {n - group.end(), group.count}, bases.left, interrupt);
    }
    std::reverse(bases.left.data(), bases.left.data() + (n * n));
    return bases;
}

template SchurForm<double> schur_form(Matrix, bool);
template SchurForm<Complex> schur_form(ComplexMatrix, bool);
template InvariantBases<double> invariant_bases(Matrix&, const std::vector<Group>&,
                                                const Interrupt&);
template InvariantBases<Complex> invariant_bases(ComplexMatrix&, const std::vector<Group>&,
                                                 const Interrupt&);

}  // namespace polewright::detail
