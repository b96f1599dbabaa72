import { connect } from './connection.ts';

connect();
// The hub works out its answers while the rest of this script starts.
void import('./console.tsx').then(({ showConsole }) => showConsole());
