import clwasm from 'clwasm/vite';

// A page gets threads only with these headers. Without them it runs on one.
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

export default {
  plugins: [clwasm()],
  server: { headers },
  // Only the compiler in the page needs these: it uses top-level await, and is found late by the development server.
  worker: { format: 'es' },
  optimizeDeps: { include: ['clwasm/compiler'] },
};
