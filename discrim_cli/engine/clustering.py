"""Which groups lie together."""

from __future__ import annotations

from discrim_cli.engine.arrays import Matrix


def average_linkage(centroids: Matrix) -> list[tuple[int, int, float]]:
    """Join the two clusters whose groups are nearest on average, until one is left (UPGMA).

    Clusters are numbered from the groups, and then as they are made. Over all the canonical
    functions, the distance between two centroids is Mahalanobis's D.
    """
    from scipy.cluster.hierarchy import linkage

    return [(int(a), int(b), float(d)) for a, b, d, _ in linkage(centroids, "average")]
