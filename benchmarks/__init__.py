"""Speed and memory against baselines timed in the same run: python -m benchmarks. See docs/performance.md."""
