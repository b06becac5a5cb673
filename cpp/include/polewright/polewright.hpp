// The whole public interface.
#pragma once

#include "polewright/batch.hpp"
#include "polewright/classical.hpp"
#include "polewright/config.hpp"
#include "polewright/controllability.hpp"
#include "polewright/distance.hpp"
#include "polewright/equations.hpp"
#include "polewright/errors.hpp"
#include "polewright/frequency.hpp"
#include "polewright/location.hpp"
#include "polewright/matrix.hpp"
#include "polewright/options.hpp"
#include "polewright/output_feedback.hpp"
#include "polewright/placement.hpp"
#include "polewright/realization.hpp"
#include "polewright/region.hpp"
#include "polewright/structure.hpp"
