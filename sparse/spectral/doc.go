// Package spectral turns the Laplacian of a weighted graph into embeddings, clusters, cuts, drawings, potentials,
// sparsifiers, spanning trees and colourings.
//
// A graph is a [sparse.Symmetric] of weights that are not negative. [Embed] places its vertices so that those joined by
// many strong paths lie close, and [Embedding.Cluster] groups them. [Sweep] finds the best cut along a vector.
// [Potentials], [Resistance] and [EdgeResistances] treat the graph as an electrical network. [Sparsify] and
// [LowStretchTree] approximate it with fewer edges, and [Color] colours it by the other end of the spectrum.
package spectral
