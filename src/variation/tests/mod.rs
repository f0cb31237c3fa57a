mod monte_carlo;
