"""Models for many predictors. With more predictors than cases, none forms a p × p matrix."""
