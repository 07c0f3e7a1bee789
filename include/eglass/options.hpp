#pragma once

namespace eglass {

/// How site energies follow the hops. Every choice gives the same hops from the same seed.
enum class Engine {
  automatic,  ///< The faster of the two for the sample's size.
  direct,     ///< Updates every site after every hop.
  deferred,   ///< Updates nearby sites at once and bounds the effect on the rest.
};

/// Where injected electrons go, or come from.
enum class Placement {
  random,
  lowest,  ///< One by one at the energetically best site.
  strip,   ///< At random, near x = 0.
};

}  // namespace eglass
