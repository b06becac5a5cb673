#include "support.hpp"

namespace {

using namespace polewright;
using support::add_product;
using support::random_matrix;
using support::reflected;
using support::relative_error;

/// Blocks of sizes 3, 1 and 1 at -1, and one of size 2 at 2.
Matrix derogatory_matrix(unsigned seed) {
    std::mt19937 random = support::seeded(seed);
    Matrix j(7, 7);
    for (Index i = 0; i < 7; ++i) j(i, i) = i < 5 ? -1 : 2;
    j(0, 1) = j(1, 2) = j(5, 6) = 1;
    return reflected(j, random);
}

TEST_CASE("hidden jordan blocks are found") {
    const JordanStructure found = jordan_structure(derogatory_matrix(1));
    REQUIRE(found.warning.empty());
    REQUIRE(!found.is_diagonalizable);
    REQUIRE(!found.is_nonderogatory);
    REQUIRE(found.eigenvalues.size() == 2);
    REQUIRE(found.eigenvalues[0].block_sizes == std::vector<Index>{3, 1, 1});
    REQUIRE(found.eigenvalues[1].block_sizes == std::vector<Index>{2});
    REQUIRE(std::abs(found.eigenvalues[1].eigenvalue - 2.0) < 1e-14);
    REQUIRE(!jordan_structure(Matrix{{1, 1}, {1e-11, 1}}).warning.empty());
    REQUIRE(jordan_structure(ComplexMatrix()).eigenvalues.empty());
}

TEST_CASE("symmetrizers satisfy their equation") {
    for (unsigned seed = 0; seed < 4; ++seed) {
        std::mt19937 random = support::seeded(seed);
        const Matrix a = seed % 2 == 0 ? derogatory_matrix(seed) : random_matrix(random, 12, 12);
        const Symmetrizer<double> found = symmetrizer(a);
        const Matrix product = add_product(Matrix(a.rows(), a.rows()), 1, found.s, a);
        REQUIRE(relative_error(product, product.view().transposed()) < 1e-13);
        REQUIRE(found.condition < 100);
        REQUIRE(found.warning.empty());
    }
    REQUIRE(symmetrizer(ComplexMatrix{{{0, 1}, 1}, {0, {0, -1}}}).condition < 3);
    REQUIRE_THROWS_MATCHES(symmetrizer(ComplexMatrix{{Complex(0, 1)}}), NoSolutionError,
                           support::Says("no conjugate"));
    REQUIRE_THROWS_MATCHES(symmetrizer(derogatory_matrix(1), {true, {}}), NoSolutionError,
                           support::Says("not similar to a Hermitian matrix"));
}

}  // namespace
