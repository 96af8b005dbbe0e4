// Prices European options by the formula of Black and Scholes.

typedef struct {
  float spot, strike, years;
} Option;

typedef struct {
  float rate, volatility;
} Market;

float normal_below(float x) { return 0.5f * erfc(-x * M_SQRT1_2_F); }

kernel void price(global const Option *options, Market market, global float *calls) {
  Option option = options[get_global_id(0)];
  float discounted = option.strike * exp(-market.rate * option.years);
  float spread = market.volatility * sqrt(option.years);
  float d = log(option.spot / discounted) / spread + 0.5f * spread;
  calls[get_global_id(0)] = option.spot * normal_below(d) - discounted * normal_below(d - spread);
}
