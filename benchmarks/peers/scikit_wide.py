"""Ten principal components and the linear rule, by leave-one-out: the percentage correct."""

import sys

import pandas as pd
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneOut, cross_val_score
from sklearn.pipeline import make_pipeline

frame = pd.read_csv(sys.argv[1])
groups = frame.pop("g").to_numpy()
rule = LinearDiscriminantAnalysis(priors=[0.25] * 4)
pipeline = make_pipeline(PCA(10, random_state=0), rule)
print(100 * cross_val_score(pipeline, frame.to_numpy(), groups, cv=LeaveOneOut()).mean())
