// Calls the bundled handler as Lambda would.
import { handler } from './dist/handler.mjs';

const event = {
  market: { rate: 0.05, volatility: 0.2 },
  options: [90, 100, 110].map((strike) => ({ spot: 100, strike, years: 1 })),
};
console.log(JSON.stringify(await handler(event)));
