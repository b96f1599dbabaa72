import { z } from 'zod';
import { findById } from '../../collector/input/suggest.ts';
import { outlineOf } from '../../collector/tanks/curve-outline.ts';
import { tankAt } from '../../collector/tanks/tables-in-force.ts';
import { route } from './route.ts';
import { curveView } from './views.ts';

export const curveRoute = route({
  method: 'GET',
  path: '/api/curve',
  summary: "A tank's volume in m³ by level in mm, from the table in force or its geometry, thinned for drawing",
  needs: 'viewer',
  query: z.object({ tank: z.string() }),
  reply: curveView,
  answer({ site, query }) {
    const { curve } = tankAt(findById(site.tanks, query.tank, 'tank'), Date.now());
    return curve ? outlineOf(curve) : [];
  },
});
