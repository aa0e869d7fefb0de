"""One record for each rule and each STATISTICS keyword: plain data, which every layer may read."""
