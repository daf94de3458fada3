"""Sample-size planning for the Wilcoxon-Mann-Whitney test."""
