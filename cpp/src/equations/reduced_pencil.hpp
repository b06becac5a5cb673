// The operator X -> A X E^H + E X A^H or X -> A X A^H - E X E^H, in generalized Schur form.
#pragma once

#include "equations/reduced_equation.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

template <class T>
class ReducedPencil final : public ReducedMatrix<T> {
public:
    /// Neither may be empty.
    ReducedPencil(BasicMatrix<T> a, BasicMatrix<T> e, bool discrete, bool balanced,
                  const Interrupt& interrupt);

    const Separation& separation() const override { return separation_; }
    void solve(BasicMatrix<T>& c) override;

private:
    /// Some rows or columns of the solution, which cut no 2 by 2 block.
    struct Range {
        Index first;
        Index count;
    };

    void measure_separation(int time);
    void solve_part(Range rows, Range cols, BasicBlock<T> f);
    void solve_block(Range rows, Range cols, BasicBlock<T> f) const;
    /// The factors of one of the two terms `left` Y `right`^H, and its sign.
    BasicBlock<T> left(int term) { return term == 0 ? s_ : t_; }
    BasicBlock<T> right(int term) { return (term == 0) == discrete_ ? s_ : t_; }
    double sign(int term) const { return term == 1 && discrete_ ? -1 : 1; }

    BasicMatrix<T> s_;
    BasicMatrix<T> t_;
    BasicMatrix<T> q_;
    BasicMatrix<T> z_;
    std::vector<lapack::Quotient> values_;
    std::vector<int> rows_;
    std::vector<int> columns_;
    /// The power of two that was taken out of the operator.
    int exponent_ = 0;
    bool discrete_;
    Separation separation_;
    std::vector<T> product_;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
