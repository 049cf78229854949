"""The paper's two models, in Pyomo."""
