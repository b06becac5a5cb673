#include "placement/methods/multi/band_pair.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

BandPair::BandPair(MatrixView a, MatrixView b, const Interrupt& interrupt)
    : both_(side_by_side(b, a)),
      basis_(identity(a.rows())),
      negligible_(4 * epsilon * frobenius_norm(both_)),
      interrupt_(interrupt) {
    reduce();
}

Block BandPair::outside_band(Index j) {
    const Index count = std::max<Index>(order() - j - 1, 0);
    return j < inputs() ? b().part(j + 1, j, count, 1) : a().part(j + 1, j - inputs(), count, 1);
}

void BandPair::reduce() {
    const Index k = order();
    const Index r = inputs();
    std::vector<double> tau(r);
    for (Index first = 0; first + 1 < k; first += r) {
        const Index rest = k - first;
        const Block panel = first == 0 ? b() : a().part(first, first - r, rest, r);
        lapack::factor_qr(panel, tau.data());
        const Block reflectors = panel.part(0, 0, rest, std::min(rest, r));
        lapack::apply_q(lapack::Side::left, reflectors, tau.data(),
                        a().part(first, first, rest, rest));
        for (const Block target : {a(), active_basis()}) {
            lapack::apply_q(lapack::Side::right, reflectors, tau.data(),
                            target.part(0, first, target.rows, rest));
        }
        for (Index j = first; j < first + r; ++j) set_to_zero(outside_band(j));
        if (interrupt_) interrupt_();
    }
}

void BandPair::deflate(Block x) {
    std::vector<double> cosines(order());
    std::vector<double> sines(order());
    const auto rotate = [&](bool from_left, Block m) {
        kernels::build().rotate_neighbours(from_left, cosines.data(), sines.data(), m.data, m.rows,
                                           m.cols, m.stride);
    };
    for (Index j = 0; j < x.cols; ++j) {
        const Index size = order() - j;
        double carried = x(order() - 1, j);
        for (Index i = size - 2; i >= 0; --i) {
            // A subnormal entry has too few digits to give an orthogonal rotation.
            const double squares = (x(j + i, j) * x(j + i, j)) + (carried * carried);
            const double r =
                squares > 0x1p-900 ? std::sqrt(squares) : std::hypot(x(j + i, j), carried);
            const bool idle = r < 0x1p-960;
            cosines[i] = idle ? 1 : x(j + i, j) / r;
            sines[i] = idle ? 0 : carried / r;
            carried = idle ? 0 : r;
        }
        for (const Block rows : {x, a(), b()}) {
            rotate(true, rows.part(j, 0, size, rows.cols));
        }
        for (const Block columns : {a(), active_basis()}) {
            rotate(false, columns.part(0, j, columns.rows, size));
        }
    }
    done_ += x.cols;

    // As in an RQ step, rotations from the bottom keep the band, since x is invariant. The fill
    // that cancels is small only if the trailing rows of x are well conditioned, so it is measured.
    double fill = 0;
    for (Index j = 0; j + 1 < order(); ++j) fill = std::max(fill, largest_entry(outside_band(j)));
    if (fill > negligible_) {
        reduce();
    } else {
        for (Index j = 0; j + 1 < order(); ++j) set_to_zero(outside_band(j));
    }
}

AdmissibleVectors::AdmissibleVectors(BandPair& pair, kernels::Shift pole)
    : reflectors_(pair.inputs() + 1, pair.order()),
      input_part_(pair.inputs(), pair.inputs()),
      // For a far pole g would dwarf x, and the basis would lose x's digits.
      input_scale_(std::max(1.0, rough_size({pole.real, pole.imag}))) {
    const Index rows = Storage::padded(pair.inputs() + pair.order());
    const Storage work(rows * ((2 * pair.inputs()) + kernels::max_lanes), false);
    kernels::NullSpace job{};
    job.a = pair.a().data;
    job.b = pair.b().data;
    job.stride = pair.a().stride;
    job.order = pair.order();
    job.inputs = pair.inputs();
    job.pole = pole;
    job.input_scale = input_scale_;
    job.columns = work.at(0).high;
    job.window = work.at(rows * kernels::max_lanes).high;
    job.reflectors = reinterpret_cast<double*>(reflectors_.data());
    job.input_part = reinterpret_cast<double*>(input_part_.data());
    least_pivot_ = kernels::build().sweep_null_space(job);
}

ComplexMatrix AdmissibleVectors::combine(const ComplexMatrix& coefficients) const {
    const Index r = input_part_.rows();
    const Index k = reflectors_.cols();
    ComplexMatrix result(r + k, coefficients.cols());
    const Storage work(2 * r * kernels::max_lanes, false);
    kernels::build().combine_null_vectors(reinterpret_cast<const double*>(reflectors_.data()), k, r,
                                          reinterpret_cast<const double*>(coefficients.data()),
                                          result.cols(), reinterpret_cast<double*>(result.data()),
                                          work.at(0).high);
    for (Index j = 0; j < result.cols(); ++j) {
        for (Index i = 0; i < r; ++i) result(i, j) *= -input_scale_;
    }
    return result;
}

Matrix real_form(const ComplexMatrix& z, kernels::Shift pole) {
    const Index parts = pole.imag == 0 ? 1 : 2;
    Matrix result(z.rows(), parts * z.cols());
    for (Index j = 0; j < result.cols(); ++j) {
        for (Index i = 0; i < z.rows(); ++i) {
            result(i, j) = j % parts == 0 ? z(i, j / parts).real() : z(i, j / parts).imag();
        }
    }
    return result;
}

ComplexMatrix complex_form(MatrixView parts, kernels::Shift pole) {
    const bool is_pair = pole.imag != 0;
    ComplexMatrix z(parts.rows(), parts.cols() / (is_pair ? 2 : 1));
    for (Index j = 0; j < z.cols(); ++j) {
        for (Index i = 0; i < z.rows(); ++i)
            z(i, j) = is_pair ? Complex(parts(i, 2 * j), parts(i, (2 * j) + 1)) : parts(i, j);
    }
    return z;
}

std::pair<ComplexMatrix, std::vector<double>> right_singular_vectors(ComplexMatrix z,
                                                                     kernels::Shift pole) {
    if (pole.imag != 0) {
        lapack::ComplexSvd svd = lapack::svd(z);
        return {adjoint(svd.right_adjoint.view()), std::move(svd.values)};
    }
    Matrix real = real_form(z, pole);
    Matrix transposed;
    std::vector<double> values = lapack::singular_values(real, nullptr, &transposed);
    return {as_complex(transposed.view().transposed()), std::move(values)};
}

}  // namespace polewright::detail
