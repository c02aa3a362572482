// Package spectral turns the Laplacian of a weighted graph into embeddings, clusters, cuts, drawings and potentials.
//
// A graph is a [sparse.Symmetric] of weights that are not negative. [Embed] places its vertices so that those joined by
// many strong paths lie close, and [Embedding.Cluster] groups them. [Sweep] finds the best cut along a vector.
// [Potentials] and [Resistance] treat the graph as an electrical network.
package spectral
