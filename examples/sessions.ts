// Cuts each user's page views into sessions, which end after more than half an hour without one.
//   flintset run examples/sessions.ts
import { SparkSession } from "flintset";
import { z } from "zod";

const View = z.object({ user: z.string(), at: z.date(), page: z.string() });
type View = z.infer<typeof View>;

const GAP_MINUTES = 30;
const minutesBetween = (a: View, b: View) => (b.at.getTime() - a.at.getTime()) / 60_000;

/** The views come in order of time, and only the first and the last of a session are held. */
function* sessionsOf(user: string, views: Iterable<View>) {
  let session: { first: View; last: View; views: number } | undefined;
  const summary = ({ first, last, views }: NonNullable<typeof session>) => ({
    user,
    start: first.at,
    minutes: minutesBetween(first, last),
    views,
    exit: last.page,
  });
  for (const view of views) {
    if (session && minutesBetween(session.last, view) > GAP_MINUTES) {
      yield summary(session);
      session = undefined;
    }
    session = { first: session?.first ?? view, last: view, views: (session?.views ?? 0) + 1 };
  }
  if (session) yield summary(session);
}

const Session = z.object({ user: z.string(), start: z.date(), minutes: z.number(), views: z.int(), exit: z.string() });

const spark = SparkSession.builder().appName("sessions").getOrCreate();
await spark.read
  .schema(View)
  .json(new URL("data/events.jsonl", import.meta.url))
  .groupByKey((view) => view.user)
  .flatMapSortedGroups("at", sessionsOf, Session)
  .orderBy("user", "start")
  .show();
await spark.stop();
