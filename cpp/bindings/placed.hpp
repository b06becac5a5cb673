// The placement calls' way in and out. A small call takes a few microseconds in the core, so plain
// arguments are read here, and the result leaves as the very dict that the Python object will hold.
#pragma once

#include "bindings.hpp"

namespace polewright::bindings {

/// An aligned, native float64 array of two dimensions, or of one if `vector_as` is 'c' for a column
/// or 'r' for a row. Empty for anything else, which Python then converts.
std::optional<MatrixView> plain_matrix(const py::handle& value, char vector_as);

/// The same for a vector of float64 or complex128, or a list of Python's own floats, complex
/// numbers and small integers.
std::optional<std::vector<Complex>> plain_poles(const py::handle& value);

/// Makes an array read-only.
py::object frozen(py::object array);

/// Makes what all results share, at import. Without the GIL, a thread that waited for another to do
/// so could hold up the garbage collector, and with it that other thread.
void prepare_placement_fields();

/// The fields of a Placement, by name. It keeps its own copies of the user's `a` and `other`.
py::dict placement_fields(const Placement& result, MatrixView a, MatrixView other, bool is_observer,
                          const PlaceOptions& options);

}  // namespace polewright::bindings
