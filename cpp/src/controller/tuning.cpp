// A controller of fixed structure for a set of plants, as one gain for the set.
#include "controller/algebra.hpp"
#include "controller/assembly.hpp"
#include "controller/internal_model.hpp"
#include "controller/request.hpp"
#include "controller/structure.hpp"
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "frequency/scaled_norm.hpp"
#include "frequency/system.hpp"
#include "placement/api/place_set.hpp"

namespace polewright {
namespace {

using namespace detail;

/// A pole this many times as fast as any of the plants' has met no limit that they set.
constexpr double unlimited_speed = 10;

double fastest_of(const std::vector<Complex>& poles, double rest) {
    double fastest = 0;
    for (const Complex pole : poles) fastest = std::max(fastest, std::abs(pole - rest));
    return fastest;
}

ComplexMatrix response_at(const StateSpace& system, Complex z) {
    ComplexMatrix shifted = as_complex(-1 * system.a);
    add_to_diagonal(shifted, z);
    ComplexMatrix states = as_complex(system.b);
    ComplexMatrix result = as_complex(system.d);
    if (!(rough_size(z) < infinity) || shifted.rows() == 0 || !lapack::solve(shifted, states))
        return result;
    ComplexMatrix c = as_complex(system.c);
    lapack::update(Complex(1), {c}, {states}, Complex(1), result);
    return result;
}

/// The disk margin that the loop would have if its worst frequency stayed where it is.
double disk_at(const ComplexMatrix& plant, const StateSpace& controller, Complex z) {
    ComplexMatrix sum = lapack::product(response_at(controller, z), plant);
    add_to_diagonal(sum, Complex(1));
    ComplexMatrix sensitivity = as_complex(identity(sum.rows()));
    if (largest_entry(as_doubles(sum)) == infinity || !lapack::solve(sum, sensitivity) ||
        largest_entry(as_doubles(sensitivity)) == infinity)
        return 0;
    add_to_diagonal(sensitivity, Complex(-0.5));
    return 1 / least_scaled_norm(sensitivity, 0).value;
}

class Tuning {
public:
    Tuning(const std::vector<PlantSet::Member>& given, const TuningOptions& options)
        : options_(options) {
        const SetRequest checked({given});
        for (const SetMember& plant : checked.set.plants) {
            const StateSpace standard =
                checked_plant({plant.a, plant.b, plant.c, plant.d}, plant.e, options.interrupt);
            sampled_.push_back(sample(standard, options));
            if (options.delay > 0 && !undelayed_) {
                TuningOptions at_once = options;
                at_once.delay = 0;
                undelayed_ = sample(standard, at_once).with_delay_states();
            }
            plants_.push_back(sampled_.back().with_delay_states());
        }
        if (plants_[0].c.rows() == 0)
            throw InputError("plants must have an output, but C has no row");
        controller_for(sampled_[0], options);  // which checks the limits
    }

    Controller run(const std::vector<Region>& regions) const {
        const ControllerStructure structure(plants_[0].b.cols(), plants_[0].c.rows(), options_);
        PlantSet set;
        for (const StateSpace& plant : plants_) set.plants.push_back(structure.around(plant));
        if (options_.form == TunedForm::pid) set.plants.push_back(structure.filters());
        SetRequest request(std::move(set));
        request.is_tuning = true;
        if (undelayed_)
            request.typical = SetRequest({{structure.around(*undelayed_)}}).set.plants[0];
        if (options_.form == TunedForm::pid) request.last_member = "the derivative's filter";
        const bool may_run_away = regions.empty() && !options_.max_speed;
        const double limit = may_run_away ? limit_of_speed(structure) : infinity;
        if (regions.empty()) request.deepest = limit > 0 ? limit : 1;

        FeedbackOptions search{{},
                               structure.pattern(),
                               {},
                               options_.seed,
                               options_.max_evaluations,
                               options_.dt.has_value(),
                               {},
                               options_.progress,
                               options_.interrupt};
        if (options_.min_disk) {
            // An unstable loop has no margin to improve, and poles alone are far cheaper to search.
            if (search.max_evaluations > 1) *search.max_evaluations /= 2;
            request.start = place_set(request, constraints(regions), search).gain;
            request.demand = "min_disk";
            request.shortfall = [&](Index k, MatrixView gain, Matrix* gradient) {
                return k < length(plants_) ? shortfall(structure, plants_[k], gain, gradient)
                                           : -infinity;
            };
        }
        Placement found = place_set(request, constraints(regions), search);
        for (const std::vector<Complex>& poles : found.plant_poles) {
            if (fastest_of(poles, sampled_[0].rest()) > limit) throw_unlimited();
        }
        Controller result = assembled(structure, found.gain);
        if (const std::string& warning = found.diagnostics.value().warning; !warning.empty())
            add_reason(result.warning, warning);
        result.plant_poles = std::move(found.plant_poles);
        return result;
    }

private:
    /// The region of stability comes first, since the fastest decay is the greatest depth in it.
    std::vector<Region> constraints(std::vector<Region> regions) const {
        if (options_.max_speed) regions.push_back(Region::disk(0, *options_.max_speed));
        regions.insert(regions.begin(), Region::left_half_plane());
        return in_own_plane(regions, options_.dt);
    }

    [[noreturn]] static void throw_unlimited() {
        throw InputError(
            "the decay has no best value here, since it goes on growing with the gain; pass "
            "max_speed, a bound on the modulus of the poles, or a region");
    }

    /// The distance of a pole from rest at which the search counts as running away.
    double limit_of_speed(const ControllerStructure& structure) const {
        // With as many parameters as poles, almost any poles can be had.
        const bool is_linear = std::min(plants_[0].b.cols(), plants_[0].c.rows()) == 1;
        if (plants_.size() == 1 && !options_.min_disk &&
            structure.parameters() >= plants_[0].a.rows() + structure.order() + (is_linear ? 0 : 1))
            throw_unlimited();
        double fastest = 0;
        for (const DelayedPlant& plant : sampled_) {
            Matrix a = plant.a;
            fastest = std::max(fastest, fastest_of(lapack::eigenvalues(a), plant.rest()));
        }
        // A sampled loop is as fast as it can be at z = 0, and a delay sets a limit of its own.
        return options_.dt && (options_.delay > 0 || fastest == 0) ? infinity
                                                                   : unlimited_speed * fastest;
    }

    Margins disk_of(const StateSpace& plant, const StateSpace& own) const {
        const StateSpace loop{stacked(side_by_side(plant.a, Matrix(plant.a.rows(), own.a.rows())),
                                      side_by_side(own.b * plant.c, own.a)),
                              stacked(plant.b, own.b * plant.d),
                              side_by_side(own.d * plant.c, own.c), own.d * plant.d};
        try {
            return disk_margin(loop.view(), {false, options_.dt, {}, options_.interrupt});
        } catch (const Error&) {
            return {};  // a loop that overflows or has no solution has no margin
        }
    }

    double shortfall(const ControllerStructure& structure, const StateSpace& plant, MatrixView gain,
                     Matrix* gradient) const {
        const Margins found = disk_of(plant, structure.controller(gain));
        if (gradient != nullptr && found.stable) {
            // A little off zero, where an integrator has no response.
            const double w = std::max(found.disk_frequency,
                                      1e-9 * size_of(plus_identity(plant.a, -sampled_[0].rest())) /
                                          options_.dt.value_or(1));
            const Complex z = options_.dt ? std::polar(1.0, w * *options_.dt) : Complex(0, w);
            const ComplexMatrix response = response_at(plant, z);
            const double before = disk_at(response, structure.controller(gain), z);
            Matrix trial(gain);
            for (Index e = 0; e < trial.rows() * trial.cols(); ++e) {
                const double entry = trial.data()[e];
                if (entry == 0) continue;
                trial.data()[e] = entry * (1 + 1e-6);
                gradient->data()[e] =
                    (before - disk_at(response, structure.controller(trial), z)) / (1e-6 * entry);
                trial.data()[e] = entry;
            }
        }
        return options_.min_disk.value() - std::min(found.disk, 4.0);
    }

    Controller assembled(const ControllerStructure& structure, const Matrix& gain) const {
        const StateSpace own = structure.controller(gain);
        Index worst = 0;
        double least = infinity;
        for (Index k = 0; plants_.size() > 1 && k < length(plants_); ++k) {
            const double disk = disk_of(plants_[k], own).disk;
            if (disk < least) std::tie(worst, least) = std::pair(k, disk);
        }
        Controller result = controller_for(sampled_[worst], options_);
        result.worst_plant = worst;
        result.system = {own.a, side_by_side(own.b, -1 * own.b), own.c,
                         side_by_side(own.d, -1 * own.d)};
        result.tracked = first_indices(own.d.cols());
        result.gain = gain;
        result.feedforward = own.d;
        PlantSet::Member model = structure.around(plants_[worst]);
        result.model_a = std::move(model.a);
        result.model_b = std::move(model.b);
        result.pid = structure.pid(gain);
        check_loop(result, {}, result.pid.has_value(), options_.interrupt);
        if (result.margins.stable && result.margins.disk < thin_margin && !options_.min_disk)
            add_reason(result.warning, describe_thin_margin(result.margins) +
                                           ". Pass min_disk to trade speed for margin");
        result.anti_windup = anti_windup_gain(own.a, own.c, result);
        return result;
    }

    const TuningOptions& options_;
    std::vector<DelayedPlant> sampled_;
    /// With their delay states.
    std::vector<StateSpace> plants_;
    /// The first plant without its delay, whose fast states would distort the search's units.
    std::optional<StateSpace> undelayed_;
};

}  // namespace

Controller tune_controller(const std::vector<PlantSet::Member>& plants,
                           const std::vector<Region>& regions, const TuningOptions& options) {
    const DefaultArithmetic arithmetic;
    if (options.max_speed && !(*options.max_speed > 0 && *options.max_speed < infinity))
        throw InputError("max_speed must be positive and finite, but is " +
                         to_text(*options.max_speed));
    if (options.min_disk && !(*options.min_disk > 0 && *options.min_disk < 2))
        throw InputError("min_disk must be between 0 and 2, but is " + to_text(*options.min_disk));
    if (options.max_speed && options.delay > 0)
        throw InputError(
            "max_speed cannot be met with a delay, whose own poles are infinitely fast; use "
            "min_disk");
    return Tuning(plants, options).run(regions);
}

}  // namespace polewright
