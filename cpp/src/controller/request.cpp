#include "controller/request.hpp"

#include "controller/algebra.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/problem/request.hpp"
#include "polewright/controllability.hpp"

namespace polewright::detail {
namespace {

const char* name_of(const GainTask& task) { return task.is_observer ? "observer_poles" : "poles"; }

std::vector<Complex> checked_poles(const GainTask& task, std::vector<Complex> poles,
                                   std::optional<double> dt) {
    const std::string name = name_of(task);
    require_finite(poles, name.c_str());
    const Index count = length(poles);
    if (count != task.a.rows() && count != controllability(task.a, task.b).dimension) {
        throw InputError(name + " must hold " + counted(task.a.rows(), "value") + ", for " +
                         task.states + ", but holds " + std::to_string(count));
    }
    try {
        pair_conjugates(poles);
    } catch (const InputError& error) {
        throw InputError((task.is_observer ? "in observer_poles: " : "") +
                         std::string(error.what()));
    }
    for (Complex& pole : poles) {
        if (pole.real() >= 0) {
            throw InputError(name + " holds " + to_text(pole) +
                             ", which is not stable. They are in the s-plane, also for a sampled "
                             "loop, where a pole z is log(z) / dt");
        }
        if (!dt) continue;
        if (const double nyquist = std::acos(-1.0) / *dt; std::abs(pole.imag()) >= nyquist) {
            throw InputError(name + " holds " + to_text(pole) +
                             ", which oscillates past the Nyquist frequency of " +
                             to_text(nyquist) + "; choose a slower pole or a shorter dt");
        }
        pole = std::exp(pole * *dt);
    }
    return poles;
}

/// Throws if an option is set that would have no effect.
void require_usable_options(const PoleRequest& request, const std::string& name) {
    const PlaceOptions& o = request.options;
    const bool has_poles = !request.gain && request.regions.empty();
    if ((request.gain && !request.regions.empty()) || (!has_poles && !request.poles.empty()))
        throw InputError(name + " must be only one of poles, regions and a gain");
    if (o.e || o.discrete || o.basis || o.sensitivity || !o.check)
        throw InputError("the options of " + name +
                         " take no E, discrete, basis, sensitivity or check");
    if (request.seed != 0 && request.regions.empty())
        throw InputError("seed has no effect unless " + name + " is a region");
    if (!has_poles && (o.method != Method::automatic || o.precision != Precision::automatic ||
                       o.objective != Objective::automatic || o.gain_weight != 0 || o.eigenvectors))
        throw InputError(
            "method, precision, objective, gain_weight and eigenvectors need values in " + name);
    if (request.gain && (o.tol || o.near_gain || o.pattern))
        throw InputError("tol, near and pattern have no effect on a gain that is given");
}

Placement placed(const GainTask& task, const PoleRequest& request, const LoopOptions& loop) {
    PlaceOptions options = request.options;
    options.discrete = loop.dt.has_value();
    options.interrupt = loop.interrupt;
    options.eigenvector_condition = false;
    if (request.regions.empty()) {
        const std::vector<Complex> poles = checked_poles(task, request.poles, loop.dt);
        return task.is_observer
                   ? place_observer(transpose(task.a), transpose(task.b), poles, options)
                   : place(task.a, task.b, poles, options);
    }
    const auto for_pair = [&](const std::optional<Matrix>& m) {
        return m && task.is_observer ? transpose(*m) : m;
    };
    const FeedbackOptions search{{},
                                 for_pair(options.pattern),
                                 for_pair(options.near_gain),
                                 request.seed,
                                 {},
                                 options.discrete,
                                 options.tol,
                                 {},
                                 loop.interrupt};
    Placement result =
        place_in_region(task.a, task.b, in_own_plane(request.regions, loop.dt), search);
    if (task.is_observer) result.gain = transpose(result.gain);
    return result;
}

}  // namespace

Complex in_s_plane(Complex pole, std::optional<double> dt) {
    return dt ? std::log(pole == 0.0 ? 0x1p-1000 : pole) / *dt : pole;
}

std::string s_plane_text(std::vector<Complex> poles, std::optional<double> dt) {
    for (Complex& pole : poles) pole = in_s_plane(pole, dt);
    return to_text(poles, 9);
}

std::vector<Region> in_own_plane(const std::vector<Region>& regions, std::optional<double> dt) {
    std::vector<Region> result = regions;
    for (Region& region : result) {
        if (dt) region = Region::sampled({region}, *dt);
    }
    return result;
}

FoundGain gain_for(const GainTask& task, const PoleRequest& request, const LoopOptions& loop) {
    require_usable_options(request, name_of(task));
    const Index n = task.a.rows();
    const Index m = task.b.cols();
    if (request.gain) {
        const Matrix& gain = *request.gain;
        require_matrix(gain, task.is_observer ? "observer_gain" : "gain", task.is_observer ? n : m,
                       task.is_observer ? m : n);
        return {gain, {}, {}};
    }
    try {
        Placement result = placed(task, request, loop);
        std::string warning = std::move(result.diagnostics.value().warning);
        if (!warning.empty())
            warning.insert(0, std::string("in placing ") + name_of(task) +
                                  (loop.dt ? " in the z-plane, " : ", "));
        if (!request.regions.empty()) result.requested_poles.clear();
        return {std::move(result.gain), std::move(result.requested_poles), std::move(warning)};
    } catch (const UncontrollableError& error) {
        std::vector<Complex> fixed = error.poles();
        for (Complex& pole : fixed) pole = in_s_plane(pole, loop.dt);
        const bool one = fixed.size() == 1;
        throw UncontrollableError(
            std::string(one ? "the pole " : "the poles ") + to_text(fixed, 9) + " of the " +
                (loop.dt ? "sampled plant " : "plant ") + (one ? "is " : "are ") +
                (task.is_observer ? "unobservable" : "uncontrollable") + ", so " + name_of(task) +
                " must include " + (one ? "it" : "them"),
            fixed);
    }
}

}  // namespace polewright::detail
