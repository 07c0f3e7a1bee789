#pragma once

#include <cstddef>

namespace eglass {

/// How site energies follow the hops. Every choice gives the same hops from the same seed.
enum class Engine {
  automatic,  ///< The faster of the two for the sample's size.
  direct,     ///< Updates every site after every hop.
  deferred,   ///< Updates nearby sites at once and bounds the effect on the rest.
};

/// How the next hop is found. All sample the same process, each with its own random numbers.
/// The last two are slow references, for checks and comparisons; they ignore the Engine.
enum class Algorithm {
  mixed,           ///< Proposes by the tunnelling weight, accepts by the activation factor.
  rejection_free,  ///< Computes every rate after every hop.
  uniform_pairs,   ///< Proposes any pair of sites, accepts by the whole rate.
};

namespace limits {
inline constexpr std::size_t reference_sites = 4096;  ///< For any Algorithm but `mixed`.
}  // namespace limits

/// Where injected electrons go, or come from.
enum class Placement {
  random,
  lowest,  ///< One by one at the energetically best site.
  strip,   ///< At random, near x = 0.
};

}  // namespace eglass
