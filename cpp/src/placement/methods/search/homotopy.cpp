// From a distant gain towards one that solves some pole equations.
//
// The determinants of the equations are the closed loop's polynomial at the roots, so Newton's
// direction for them leads its coefficients straight to the wanted ones, however each is scaled.
// Steps are cut so that they follow that path (Deuflhard, "Newton methods for nonlinear problems").
#include "placement/methods/search/gain_surface.hpp"

namespace polewright::detail {

bool GainSurface::follow_homotopy(Matrix& gain, double tol) {
    if (!spend()) return false;
    const std::vector<Root>& roots = equations_.roots();
    Determinants found = equations_.determinants(gain);
    std::vector<Determinant> scales;  // in which the normals have unit length
    // The change of the gain that would give the determinants their values, from zero.
    const auto newton_step = [&] {
        std::vector<double> effects;
        for (Index k = 0; k < length(roots); ++k) {
            const Complex effect = found.values[k].over(scales[k]);
            effects.push_back(effect.real());
            if (roots[k].parts() == 2) effects.push_back(effect.imag());
        }
        return gain_at(least_change(std::move(effects)));
    };
    double share = 1;
    for (int step = 0; step < 400; ++step) {
        set_normals(found.jacobian);
        scales = found.values;
        for (Index k = 0, j = 0; k < length(roots); j += roots[k++].parts()) {
            const Block own = Block(normals_).part(0, j, normals_.rows(), roots[k].parts());
            scales[k].rest = std::max(frobenius_norm(own), 0x1p-400);
            multiply_entries(own, 1 / scales[k].rest.real());
        }
        factor();
        Matrix newton = newton_step();
        const double distance = frobenius_norm(newton);
        const double size = frobenius_norm(gain);
        if (distance <= std::clamp(tol, 1e-13, 1e-6) * size) return true;
        if (!(distance < infinity && size < 1e12)) return false;
        for (share = std::min(2 * share, 1.0);; share *= 0.4) {
            // Short steps mean that the path folds back, or leads to an infinite gain.
            if ((share < 0.1 && share * distance < 1e-5 * size) || share < 1e-12 || !spend())
                return false;
            Matrix next = gain;
            add_multiple(-share, newton, next);
            found = equations_.determinants(next);
            Matrix stray = newton_step();
            add_multiple(share - 1, newton, stray);
            if (frobenius_norm(stray) < 0.7 * share * distance) {
                gain = std::move(next);
                break;
            }
        }
    }
    return false;
}

}  // namespace polewright::detail
