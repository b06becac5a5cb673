#include "placement/problem/problem.hpp"

#include "reduction/descriptor.hpp"

namespace polewright::detail {

Problem::Problem(MatrixView plant_a, MatrixView plant_b, std::vector<Complex> request,
                 PlaceOptions given, bool is_observer)
    : a(plant_a),
      b(plant_b),
      poles(std::move(request)),
      options(std::move(given)),
      observer(is_observer) {
    if (options.e && equals_identity(*options.e)) options.e.reset();
    if (options.pattern && !restricts(*options.pattern)) options.pattern.reset();
    for (std::optional<Matrix>* m : {&options.e, &options.near_gain, &options.pattern}) {
        if (observer && *m) *m = Matrix((*m)->view().transposed());
    }
}

bool restricts(const Matrix& pattern) {
    return std::count(pattern.data(), pattern.data() + (pattern.rows() * pattern.cols()), 0.0) > 0;
}

std::vector<Region> Problem::free_regions(bool discrete) const {
    if (search != nullptr && !search->region.empty()) return search->region;
    return {discrete ? Region::unit_disk() : Region::left_half_plane()};
}

Problem Problem::for_member(const SetMember& plant) const {
    Problem one = *this;
    one.plants = nullptr;
    std::tie(one.a, one.b, one.c, one.d) =
        std::tuple(plant.a.view(), plant.b.view(), plant.c.view(), plant.d.view());
    one.options.e = plant.e;
    return one;
}

Loop Problem::loop(MatrixView gain) const {
    if (!observer) return {a, Matrix(b), c ? plant().gain_on_states(gain) : Matrix(gain), e()};
    return {a.transposed(), Matrix(gain.transposed()), Matrix(b.transposed()),
            options.e ? std::optional(options.e->view().transposed()) : std::nullopt};
}

}  // namespace polewright::detail
