// With G = U^H U, |S|_F^2 = trace (B G)^2, and |S^-1|_F^2 is the same in B^-1 and G^-1.
#include "structure/conditioning.hpp"

#include "core/lbfgs.hpp"
#include "structure/hermitian.hpp"

namespace polewright::detail {
namespace {

template <class T>
using Blocks = std::vector<BasicMatrix<T>>;

/// B G, for a block diagonal B.
template <class T>
BasicMatrix<T> times_gram(Blocks<T>& blocks, BasicMatrix<T>& gram,
                          const std::vector<Group>& groups) {
    BasicMatrix<T> product(gram.rows(), gram.cols());
    for (Index g = 0; g < length(groups); ++g)
        lapack::update(T(1), {groups[g].columns(gram)}, {blocks[g]}, T(0),
                       groups[g].columns(product));
    return adjoint(product.view());
}

/// The diagonal blocks of G B G, which are half the gradient of trace (B G)^2. Returns that trace.
template <class T>
double squared_norm(Blocks<T>& blocks, BasicMatrix<T>& gram, const std::vector<Group>& groups,
                    Blocks<T>& gradients) {
    BasicMatrix<T> product = times_gram(blocks, gram, groups);
    double sum = 0;
    for (Index g = 0; g < length(groups); ++g) {
        gradients.push_back(
            lapack::product<T>({groups[g].columns(gram), true}, {groups[g].columns(product)}));
        sum += inner(gradients[g], blocks[g]);
    }
    return sum;
}

/// A descent cannot change a block's sign, so each is first made to cancel those before it.
template <class T>
void choose_signs(Blocks<T>& blocks, BasicMatrix<T>& gram, const std::vector<Group>& groups) {
    BasicMatrix<T> product = times_gram(blocks, gram, groups);
    std::vector<double> signs(gram.rows(), 0);
    for (int sweep = 0; sweep < 3; ++sweep) {
        for (const Group group : groups) {
            std::fill_n(signs.begin() + group.first, group.count, 0);
            double overlap = 0;
            for (Index j = group.first; j < group.end(); ++j) {
                for (Index i = 0; i < gram.rows(); ++i)
                    overlap += signs[i] * std::real(product(i, j) * product(j, i));
            }
            std::fill_n(signs.begin() + group.first, group.count, overlap > 1e-3 ? -1 : 1);
        }
    }
    for (Index g = 0; g < length(groups); ++g)
        multiply_entries<T>(blocks[g], signs[groups[g].first]);
}

template <class T>
Point packed(Blocks<T>& blocks) {
    Point point;
    for (BasicMatrix<T>& block : blocks) {
        const Block parts = as_doubles(block);
        point.insert(point.end(), parts.data, parts.data + (parts.rows * parts.cols));
    }
    return point;
}

template <class T>
void unpack(const Point& point, Blocks<T>& blocks) {
    const double* next = point.data();
    for (BasicMatrix<T>& block : blocks) {
        const Block parts = as_doubles(block);
        std::copy_n(next, parts.rows * parts.cols, parts.data);
        next += parts.rows * parts.cols;
    }
}

}  // namespace

template <class T>
void improve_condition(Decoupling<T>& parts, std::vector<SymmetrizerSpace<T>>& spaces,
                       std::vector<BasicMatrix<T>>& blocks, bool definite,
                       const Interrupt& interrupt) {
    BasicMatrix<T> gram = lapack::product<T>({parts.u, true}, {parts.u});
    if (!definite) choose_signs(blocks, gram, parts.groups);
    Spectral<T> spectral(gram);
    if (spectral.condition() > 1e14) return;
    BasicMatrix<T> inverse_gram = spectral.inverse();

    Blocks<T> trial = blocks;
    const Cost objective = [&](const Point& point, Point& gradient) {
        if (interrupt) interrupt();
        unpack(point, trial);
        Blocks<T> inverses;
        for (const BasicMatrix<T>& block : trial) {
            Spectral<T> small(block);
            if (small.condition() > 1e15 || (definite && !small.is_positive())) return infinity;
            inverses.push_back(small.inverse());
        }
        Blocks<T> gradients;
        Blocks<T> inverse_gradients;
        const double size = squared_norm(trial, gram, parts.groups, gradients);
        const double inverse_size =
            squared_norm(inverses, inverse_gram, parts.groups, inverse_gradients);
        if (size <= 0 || inverse_size <= 0) return infinity;
        for (Index g = 0; g < length(trial); ++g) {
            BasicMatrix<T> half = lapack::product<T>({inverses[g]}, {inverse_gradients[g]});
            combine(1 / size, gradients[g], -1 / inverse_size,
                    lapack::product<T>({half}, {inverses[g]}));
            keep_hermitian_part<T>(gradients[g]);
            if (!spaces[g].project(gradients[g])) return infinity;
        }
        gradient = packed(gradients);
        return std::log(size * inverse_size) / 2;
    };

    double cost = 1;
    for (const SymmetrizerSpace<T>& space : spaces) cost += space.cost();
    const auto steps = static_cast<Index>(std::min(60.0, SymmetrizerSpace<T>::budget / cost));
    if (steps == 0) return;
    const Minimum best = minimize(objective, packed(blocks), {steps, 0.01});
    if (best.value == infinity) return;
    // The steps have drifted from the spaces by their rounding errors.
    unpack(best.point, trial);
    for (Index g = 0; g < length(trial); ++g) {
        if (!spaces[g].project(trial[g])) return;
    }
    blocks = std::move(trial);
}

template void improve_condition(Decoupling<double>&, std::vector<SymmetrizerSpace<double>>&,
                                std::vector<Matrix>&, bool, const Interrupt&);
template void improve_condition(Decoupling<Complex>&, std::vector<SymmetrizerSpace<Complex>>&,
                                std::vector<ComplexMatrix>&, bool, const Interrupt&);

}  // namespace polewright::detail
