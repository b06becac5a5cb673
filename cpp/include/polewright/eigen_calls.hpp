// Part of `eigen.hpp`: each function again, for expressions and for Eigen's vectors of poles.
#pragma once

#include "polewright/polewright.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the parameters are names and types
#define POLEWRIGHT_ONE(name, Options)                    \
    template <class A, detail::IfConverted<void, A> = 0> \
    auto name(const A& a, const Options& options = {}) { \
        return name(detail::held(a), options);           \
    }

#define POLEWRIGHT_TWO(name, Options)                                \
    template <class A, class B, detail::IfConverted<void, A, B> = 0> \
    auto name(const A& a, const B& b, const Options& options = {}) { \
        return name(detail::held(a), detail::held(b), options);      \
    }

#define POLEWRIGHT_THREE(name, Options)                                          \
    template <class A, class B, class C, detail::IfConverted<void, A, B, C> = 0> \
    auto name(const A& a, const B& b, const C& c, const Options& options = {}) { \
        return name(detail::held(a), detail::held(b), detail::held(c), options); \
    }

// These leave the defaults of what follows the matrices to the plain function.
#define POLEWRIGHT_FIRST(name)                                          \
    template <class A, class... Rest, detail::IfConverted<void, A> = 0> \
    auto name(const A& a, const Rest&... rest) {                        \
        return name(detail::held(a), rest...);                          \
    }

#define POLEWRIGHT_WITH_GAIN(name)                                                              \
    template <class A, class B, class K, class Poles = detail::Poles, class... Rest,            \
              detail::IfConverted<Poles, A, B, K> = 0>                                          \
    auto name(const A& a, const B& b, const K& gain, const Poles& poles, const Rest&... rest) { \
        return name(detail::held(a), detail::held(b), detail::held(gain),                       \
                    detail::listed(poles, "poles", detail::Poles()), rest...);                  \
    }

#define POLEWRIGHT_PLACE(name)                                                                     \
    template <class A, class B, class Poles = detail::Poles, detail::IfConverted<Poles, A, B> = 0> \
    Placement name(const A& a, const B& b, const Poles& poles, const PlaceOptions& options = {}) { \
        return name(detail::held(a), detail::held(b),                                              \
                    detail::listed(poles, "poles", detail::Poles()), options);                     \
    }
// NOLINTEND(bugprone-macro-parentheses)

namespace polewright {

namespace detail {
using Poles = std::vector<Complex>;
}

POLEWRIGHT_PLACE(place)
POLEWRIGHT_PLACE(place_observer)
POLEWRIGHT_WITH_GAIN(diagnose)
POLEWRIGHT_WITH_GAIN(fragility)
POLEWRIGHT_ONE(jordan_structure, JordanOptions)
POLEWRIGHT_ONE(symmetrizer, SymmetrizerOptions)
POLEWRIGHT_FIRST(count_eigenvalues)
POLEWRIGHT_FIRST(stability)
POLEWRIGHT_FIRST(inertia)
POLEWRIGHT_FIRST(jordan_basis)
POLEWRIGHT_TWO(staircase, StaircaseOptions)
POLEWRIGHT_TWO(controllability, ControllabilityOptions)
POLEWRIGHT_TWO(observability, ControllabilityOptions)
POLEWRIGHT_TWO(distance_to_uncontrollability, DistanceOptions)
POLEWRIGHT_TWO(gramian, GramianOptions)
POLEWRIGHT_TWO(solve_lyapunov, EquationOptions)
POLEWRIGHT_TWO(solve_stein, EquationOptions)
POLEWRIGHT_THREE(generalized_controllability, ControllabilityOptions)
POLEWRIGHT_THREE(generalized_observability, ControllabilityOptions)
POLEWRIGHT_THREE(kalman_decomposition, ControllabilityOptions)
POLEWRIGHT_THREE(minimal_realization, ControllabilityOptions)
POLEWRIGHT_THREE(solve_generalized_lyapunov, EquationOptions)
POLEWRIGHT_THREE(solve_generalized_stein, EquationOptions)
POLEWRIGHT_THREE(solve_sylvester, EquationOptions)
POLEWRIGHT_THREE(solve_discrete_sylvester, EquationOptions)

template <class A, class B, class Poles = detail::Poles, detail::IfConverted<Poles, A, B> = 0>
Placement place_partial(const A& a, const B& b, const Poles& poles, const Region& keep,
                        const PlaceOptions& options = {}) {
    return place_partial(detail::held(a), detail::held(b),
                         detail::listed(poles, "poles", detail::Poles()), keep, options);
}

template <class A, class B, class Poles = detail::Poles, class Move = detail::Poles,
          detail::IfConverted<std::conditional_t<detail::is_foreign<Move>, Move, Poles>, A, B> = 0>
Placement place_moving(const A& a, const B& b, const Poles& poles, const Move& move,
                       const PlaceOptions& options = {}) {
    return place_moving(detail::held(a), detail::held(b),
                        detail::listed(poles, "poles", detail::Poles()),
                        detail::listed(move, "move", detail::Poles()), options);
}

template <class B, class Poles = detail::Poles, detail::IfConverted<Poles, B> = 0>
Placement place_subspace(const LeftSubspace& space, const B& b, const Poles& poles,
                         const PlaceOptions& options = {}) {
    return place_subspace(space, detail::held(b), detail::listed(poles, "poles", detail::Poles()),
                          options);
}

template <class H, class Poles = detail::Poles, class... Rest, detail::IfConverted<Poles, H> = 0>
auto assign_first_row(const H& h, const Poles& poles, const Rest&... rest) {
    return assign_first_row(detail::held(h), detail::listed(poles, "poles", detail::Poles()),
                            rest...);
}

template <class A, class B, class C, class Poles = detail::Poles,
          detail::IfConverted<Poles, A, B, C> = 0>
Placement place_output(const A& a, const B& b, const C& c, const Poles& poles,
                       const FeedbackOptions& options = {}) {
    return place_output(detail::held(a), detail::held(b), detail::held(c),
                        detail::listed(poles, "poles", detail::Poles()), options);
}

template <class A, class B, class C, detail::IfConverted<void, A, B, C> = 0>
Placement place_in_region(const A& a, const B& b, const C& c, const std::vector<Region>& regions,
                          const FeedbackOptions& options = {}) {
    return place_in_region(detail::held(a), detail::held(b), detail::held(c), regions, options);
}

template <class A, class B, detail::IfConverted<void, A, B> = 0>
Placement place_in_region(const A& a, const B& b, const std::vector<Region>& regions,
                          const FeedbackOptions& options = {}) {
    return place_in_region(detail::held(a), detail::held(b), regions, options);
}

template <class A, class B, class C, class D = MatrixView,
          detail::IfConverted<void, A, B, C, D> = 0>
Zeros transmission_zeros(const A& a, const B& b, const C& c, const D& d = {},
                         const ControllabilityOptions& options = {}) {
    return transmission_zeros(detail::held(a), detail::held(b), detail::held(c), detail::held(d),
                              options);
}

template <class A, class B, class C, class... Rest, detail::IfConverted<void, A, B, C> = 0>
HankelValues hankel_singular_values(const A& a, const B& b, const C& c, const Rest&... rest) {
    return hankel_singular_values(detail::held(a), detail::held(b), detail::held(c), rest...);
}

template <class A, class B, class C, class D = MatrixView,
          detail::IfConverted<void, A, B, C, D> = 0>
PeakGain peak_gain(const A& a, const B& b, const C& c, const D& d = {},
                   const FrequencyOptions& options = {}) {
    return peak_gain(detail::held(a), detail::held(b), detail::held(c), detail::held(d), options);
}

template <class A, class B = MatrixView, class C = MatrixView,
          detail::IfConverted<void, A, B, C> = 0>
StabilityRadius stability_radius(const A& a, const B& b = {}, const C& c = {},
                                 const FrequencyOptions& options = {}) {
    return stability_radius(detail::held(a), detail::held(b), detail::held(c), options);
}

POLEWRIGHT_THREE(margins, FrequencyOptions)

template <class List, class... Rest, detail::IfConverted<List> = 0>
Count count_zeros(const List& coefficients, const Rest&... rest) {
    return count_zeros(detail::listed(coefficients, "coefficients", detail::Poles()), rest...);
}

namespace classical {

POLEWRIGHT_TWO(krylov_test, TestOptions)
POLEWRIGHT_TWO(hautus_test, TestOptions)
POLEWRIGHT_TWO(feedback_test, TestOptions)
POLEWRIGHT_TWO(algorithm_a, SearchOptions)
POLEWRIGHT_TWO(algorithm_b, SearchOptions)

}  // namespace classical
}  // namespace polewright

#undef POLEWRIGHT_ONE
#undef POLEWRIGHT_TWO
#undef POLEWRIGHT_THREE
#undef POLEWRIGHT_FIRST
#undef POLEWRIGHT_WITH_GAIN
#undef POLEWRIGHT_PLACE
