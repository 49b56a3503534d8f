// undici's entry point also loads fetch, WebSocket, caches and mocks, which triples its load time.
declare module 'undici/lib/dispatcher/agent.js' {
  import { Agent } from 'undici';
  export default Agent;
}
