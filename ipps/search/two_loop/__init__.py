"""The paper's two tabu loops, and the hierarchical method that is made of them."""
