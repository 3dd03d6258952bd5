/* The visit, rollback and GVT protocol of engine/{sharing,state,timewarp,kernel/gvt.c}, on two
 * workers and three LPs. In every interleaving nothing deadlocks, nothing before GVT is sent,
 * delivered or undone, an end stays reachable, and what commits is what the sequential run does.
 *
 * What it abstracts:
 * - Memory is sequentially consistent. Work under a lock is one step, up to the next lock wanted.
 * - An LP's state is one number, saved whole. Events have distinct times, and send after visiting.
 * - Between events a worker may post and collect, or start a round, at any moment. That stands for
 *   batches and the throttle. A new GVT holds for both workers at once, as early as it could.
 * - There are no windows, leases, held events, halts or rebinding.
 *
 * Each #ifdef or #ifndef switches a deliberate fault, which check.sh expects the search to find. */

#define LPS 3
#define TIMES 6
#define DEPTH 6 /* of a log */
#define OWNER(lp) ((lp) % 2)
#define BIT(lp) (1 << (lp))

/* A message is a number that sorts as the queue does. A notice's data names an execution. */
#define NOTICE 0
#define ANTI 1
#define PLAIN 2
#define MESSAGE(key, kind, lp, data) ((key) << 9 | (kind) << 7 | (lp) << 5 | (data))
#define KEY(message) ((message) >> 9)
#define KIND(message) ((message) >> 7 & 3)
#define TARGET(message) ((message) >> 5 & 3)
#define DATA(message) ((message) & 31)

/* A key is a time and a serial. It leaves the kind out, as commit in effect does: undoing an event
 * for an anti-message at GVT sends notices that sort before that anti-message. */
#define KEY_OF(time, serial) ((time) << 3 | (serial))
#define TIME(message) ((message) >> 12)
#define NEVER KEY_OF(TIMES, 0)

/* ---- The simulated model */

typedef Script { byte lp, hosts, child };
Script script[TIMES]; /* by time; a child of 0 is none */
byte initial;         /* the times of the events that nobody sends */

#define MIX(state, input) ((3 * (state) + (input) + 1) % 31)
#define SENDS(time, input) (script[time].child && (input) % 3 != 0)

/* ---- The kernel's state */

typedef Record { short event; byte before, execution, sent }; /* `sent` is a key, or 0 */
typedef Lp { byte state, holder, count; Record log[DEPTH] };  /* `holder` is a worker plus 1 */
Lp lps[LPS];
#define LAST(lp) lps[lp].log[lps[lp].count - 1]
#define HAS_REACHED(lp, key) (lps[lp].count && KEY(LAST(lp).event) >= (key))
#define RAN_AT(lp, key, at) (lps[lp].count > at && KEY(lps[lp].log[at].event) == (key))
#define HAS_RUN(lp, key) \
    (RAN_AT(lp, key, 0) || RAN_AT(lp, key, 1) || RAN_AT(lp, key, 2) || RAN_AT(lp, key, 3) || RAN_AT(lp, key, 4) || RAN_AT(lp, key, 5))

/* A send to a full channel is an error, since all are inside d_steps. */
chan queue[2] = [10] of { short };
chan outbox[2] = [8] of { short };
chan inbox[2] = [10] of { short };
short front[2];   /* of the queue, or 0 */
short running[2]; /* the event that holds its LP and wants a host, or 0 */
byte wanted[2];   /* that host */
byte executions[TIMES];

byte gvt, least = NEVER, posted[2] = NEVER;
bool owes_report[2], reporting[2], collecting[2];

bool calm;
bool late_rounds; /* GVT starts only in the calm, which makes room for a longer script */

/* Scratch, dead between steps. */
hidden short message, other, undone;
hidden byte i, lp, host, now_at, input, sent, found;
hidden byte states[LPS], cursors[LPS], payloads[TIMES], pending;

/* ---- Mail */

inline route(w, what) {
    other = what;
    assert(KEY(other) >= gvt);
    if
    :: OWNER(TARGET(other)) == w -> queue[w]!!other
    :: else -> outbox[w]!!other
    fi
}

/* An anti-message and its twin vanish when they meet at the front. */
inline find_front(w) {
    do
    :: empty(queue[w]) -> front[w] = 0; break
    :: nempty(queue[w]) ->
        queue[w]?<message>;
        other = 0;
        if
        :: KIND(message) == ANTI && len(queue[w]) > 1 ->
            queue[w]?_;
            queue[w]?<other>;
            queue[w]!!message
        :: else
        fi;
        if
        :: KEY(other) == KEY(message) -> queue[w]?_; queue[w]?_
        :: else -> front[w] = message; break
        fi
    od;
    assert(!front[w] || KEY(front[w]) >= gvt)
}

#define MIN(a, b) ((a) < (b) -> (a) : (b))

inline post(w) {
    do
    :: empty(outbox[w]) -> break
    :: nempty(outbox[w]) ->
        outbox[w]?message;
#ifndef GVT_IGNORES_POSTED
        posted[w] = MIN(posted[w], KEY(message));
#endif
        inbox[1 - w]!!message
    od;
    collecting[w] = true
}

inline collect(w) {
    do
    :: empty(inbox[w]) -> break
    :: nempty(inbox[w]) -> inbox[w]?message; queue[w]!!message
    od;
    collecting[w] = false;
    find_front(w)
}

/* ---- Rollback */

/* All goes out through worker `w`, which need not own the LP. */
inline roll_back(w, at, key) {
    assert(lps[at].holder == w + 1);
    do
    :: HAS_REACHED(at, key) ->
        undone = LAST(at).event;
        assert(KEY(undone) >= gvt);
        if
        :: TARGET(undone) == at ->
            if
            :: LAST(at).sent ->
                route(w, MESSAGE(LAST(at).sent, ANTI, script[LAST(at).sent >> 3].lp, 0))
            :: else
            fi;
#ifndef NO_NOTICE_TO_HOST
            for (i : 0 .. LPS - 1) {
                if
                :: script[TIME(undone)].hosts & BIT(i) ->
                    route(w, MESSAGE(KEY(undone), NOTICE, i, LAST(at).execution))
                :: else
                fi
            }
#endif
            route(w, undone)
        :: else ->
#ifndef NO_NOTICE_TO_VISITOR
            route(w, MESSAGE(KEY(undone), NOTICE, TARGET(undone), LAST(at).execution))
#endif
        fi;
        lps[at].state = LAST(at).before;
        LAST(at).event = 0;
        LAST(at).before = 0;
        LAST(at).execution = 0;
        LAST(at).sent = 0;
        lps[at].count--
    :: else -> break
    od;
    skip
}

/* ---- Events and visits */

#define TOUCHES(time, at) (script[time].lp == (at) || script[time].hosts & BIT(at))

/* The handler, on either run's states: it reads all the LPs that it touches, then writes them. */
#define STATE_IF(time, at, state) (TOUCHES(time, at) -> state : 0)
#define INPUT(time, data, a, b, c) \
    ((time + data + STATE_IF(time, 0, a) + STATE_IF(time, 1, b) + STATE_IF(time, 2, c)) % 31)

inline free_locks(w) {
    for (i : 0 .. LPS - 1) {
        lps[i].holder = (lps[i].holder == w + 1 -> 0 : lps[i].holder)
    }
    running[w] = 0;
    wanted[w] = 0
}

/* Serials and executions are never rolled back, so one count serves as both. */
inline execute(w) {
    now_at = TIME(running[w]);
    input = INPUT(now_at, DATA(running[w]), lps[0].state, lps[1].state, lps[2].state);
    sent = 0;
    if
    :: SENDS(now_at, input) ->
        assert(executions[now_at] < 8);
        sent = KEY_OF(script[now_at].child, executions[now_at]);
        route(w, MESSAGE(sent, PLAIN, script[script[now_at].child].lp, input))
    :: else
    fi;
    for (i : 0 .. LPS - 1) {
        if
        :: TOUCHES(now_at, i) ->
            assert(lps[i].holder == w + 1 && !HAS_REACHED(i, KEY(running[w])));
            lps[i].count++;
            LAST(i).event = running[w];
            LAST(i).before = lps[i].state;
            LAST(i).execution = executions[now_at];
            LAST(i).sent = (i == script[now_at].lp -> sent : 0);
            lps[i].state = MIX(lps[i].state, input)
        :: else
        fi
    }
#ifdef NOTICES_BY_KEY
    executions[now_at] = executions[now_at] + (sent != 0);
#else
    executions[now_at] = executions[now_at] + (sent || script[now_at].hosts);
#endif
    assert(executions[now_at] < 32);
    free_locks(w)
}

/* Runs the handler up to its next visit, or to its end. */
inline proceed(w) {
    do
    :: wanted[w] == LPS -> execute(w); break
    :: wanted[w] < LPS && script[TIME(running[w])].hosts & BIT(wanted[w]) -> break
    :: else -> wanted[w]++
    od;
    find_front(w)
}

inline examine(w) {
    message = front[w];
    lp = TARGET(message);
    lps[lp].holder = w + 1;
    if
    :: KIND(message) == NOTICE ->
        queue[w]?_;
        found = false;
        for (i : 0 .. DEPTH - 1) {
#ifdef NOTICES_BY_KEY
            found = found || KEY(lps[lp].log[i].event) == KEY(message)
#else
            found = found || (KEY(lps[lp].log[i].event) == KEY(message) &&
                              lps[lp].log[i].execution == DATA(message))
#endif
        }
    :: KIND(message) == ANTI -> found = HAS_RUN(lp, KEY(message))
    :: else -> found = HAS_REACHED(lp, KEY(message))
    fi;
    if
    :: found -> roll_back(w, lp, KEY(message))
    :: else
    fi;
    if
    :: KIND(message) == PLAIN -> queue[w]?running[w]
#ifdef EARLY_ANTI_DROPPED
    :: !found && KIND(message) == ANTI -> queue[w]?_
#endif
    :: else
    fi;
    if
    :: running[w] -> proceed(w)
    :: else -> free_locks(w); find_front(w)
    fi
}

inline visit(w) {
    host = wanted[w];
    lps[host].holder = w + 1;
    roll_back(w, host, KEY(running[w]));
    wanted[w]++;
    proceed(w)
}

/* Hosts that it has rolled back stay so. */
inline give_way(w) {
    route(w, running[w]);
    free_locks(w);
    find_front(w)
}

/* ---- GVT */

inline check_gvt(messages) {
    if
    :: empty(messages)
    :: nempty(messages) -> messages?<message>; assert(KEY(message) >= gvt)
    fi
}

inline report(w) {
    if
    :: reporting[w] ->
        least = MIN(least, posted[w]);
        least = (front[w] -> MIN(least, KEY(front[w])) : least);
        posted[w] = NEVER;
        owes_report[w] = false;
        reporting[w] = false;
        if
        :: !owes_report[1 - w] ->
            assert(least >= gvt);
            gvt = least;
            least = NEVER;
            for (i : 0 .. 1) {
                check_gvt(queue[i]);
                check_gvt(outbox[i]);
                check_gvt(inbox[i]);
                assert(!running[i] || KEY(running[i]) >= gvt)
            }
        :: else
        fi
    :: else
    fi
}

/* ---- Workers */

#define IS_FREE(w) (!running[w] && !collecting[w])
#ifdef EARLY_ANTI_DROPPED
#define AWAITS_TWIN(w) false
#else
#define AWAITS_TWIN(w) (KIND(front[w]) == ANTI && !HAS_RUN(TARGET(front[w]), KEY(front[w])))
#endif
#define CAN_EXAMINE(w) (IS_FREE(w) && front[w] && !lps[TARGET(front[w])].holder && !AWAITS_TWIN(w))
#define CAN_VISIT(w) (running[w] && !lps[wanted[w]].holder)
#define HAS_MAIL(w) (IS_FREE(w) && len(outbox[w]) + len(inbox[w]) > 0)

/* The holder need not be waiting at this moment, since the time that it showed may be read late. */
#ifdef NO_GIVE_WAY
#define CAN_GIVE_WAY(w) false
#else
#define CAN_GIVE_WAY(w) \
    (running[w] && lps[wanted[w]].holder && TIME(running[1 - w]) < TIME(running[w]))
#endif

/* A schedule can spin for ever, on rounds or on giving way. So from any state the run may turn
 * calm: then a step is taken only if none of an earlier class can be, and the run has to end. */
#define EITHER(can) (can(0) || can(1))
#define NO_VISIT (!EITHER(CAN_VISIT))
#define NO_WAITER (NO_VISIT && !EITHER(CAN_GIVE_WAY))
#define NO_EVENT (NO_WAITER && !EITHER(CAN_EXAMINE))
#define NO_MAIL (NO_EVENT && !EITHER(HAS_MAIL))

proctype worker(bit w) {
    do
    :: d_step { CAN_VISIT(w) -> visit(w) }
    :: d_step { CAN_GIVE_WAY(w) && (!calm || NO_VISIT) -> give_way(w) }
    :: d_step { CAN_EXAMINE(w) && (!calm || NO_WAITER) -> examine(w) }
    :: d_step {
        IS_FREE(w) && gvt != NEVER && !owes_report[0] && !owes_report[1] &&
        (!calm && !late_rounds || calm && NO_MAIL) ->
        owes_report[0] = true;
        owes_report[1] = true
    }
    /* Keeping up. A round that began just after the look goes unseen. */
    :: d_step { HAS_MAIL(w) && (!calm || NO_EVENT) -> post(w) }
    :: d_step { IS_FREE(w) && owes_report[w] -> post(w); reporting[w] = true }
    :: d_step {
        collecting[w] ->
#ifdef REPORT_BEFORE_COLLECTING
        report(w);
        collect(w)
#else
        collect(w);
        report(w)
#endif
    }
    :: gvt == NEVER -> break
    od
}

/* ---- The check */

/* Runs the script in order. Each LP's log must hold just these events and visits. */
inline compare_with_sequential() {
    pending = initial;
    for (i : 0 .. LPS - 1) { states[i] = 0; cursors[i] = 0 }
    for (i : 0 .. TIMES - 1) { payloads[i] = 0 }
    for (now_at : 1 .. TIMES - 1) {
        input = INPUT(now_at, payloads[now_at], states[0], states[1], states[2]);
        for (i : 0 .. LPS - 1) {
            if
            :: pending & BIT(now_at) && TOUCHES(now_at, i) ->
                message = lps[i].log[cursors[i]].event;
                found = TIME(message) == now_at && DATA(message) == payloads[now_at] &&
                        lps[i].log[cursors[i]].before == states[i];
                as_sequential = as_sequential && found;
                states[i] = MIX(states[i], input);
                cursors[i]++
            :: else
            fi
        }
        if
        :: pending & BIT(now_at) && SENDS(now_at, input) ->
            pending = pending | BIT(script[now_at].child);
            payloads[script[now_at].child] = input
        :: else
        fi
    }
    for (i : 0 .. LPS - 1) {
        as_sequential = as_sequential && lps[i].count == cursors[i] && lps[i].state == states[i]
    }
    assert(as_sequential);
    for (i : 0 .. 1) {
        assert(len(queue[i]) + len(outbox[i]) + len(inbox[i]) == 0 && !running[i])
    }
    skip
}

inline on(time, at, visited, next) {
    script[time].lp = at;
    script[time].hosts = visited;
    script[time].child = next
}

inline start(time, at, visited, next) {
    on(time, at, visited, next);
    initial = initial | BIT(time);
    queue[OWNER(at)]!!MESSAGE(KEY_OF(time, 0), PLAIN, at, 0)
}

/* Every script is searched. LPs 0 and 2 are on one worker, and LP 1 is on the other. */
init {
    bool as_sequential = true;
    atomic {
        if
        :: true -> /* a lock cycle, and a message that only a premature event sends */
            start(1, 0, BIT(1), 0);
            start(2, 1, BIT(0), 3);
            on(3, 2, 0, 0)
        :: true -> /* a message whose content depends on the order, and that visits back */
            start(1, 2, 0, 0);
            start(2, 1, BIT(2), 3);
            on(3, 0, BIT(1), 0)
        :: true -> /* a visitor of two hosts, which may give way between them */
            late_rounds = true;
            start(1, 0, 0, 0);
            start(2, 2, BIT(1), 0);
            start(3, 1, BIT(0) | BIT(2), 0);
            start(4, 0, BIT(1), 0)
        :: true -> /* two lock cycles, one of them with an event that should never have been sent */
            late_rounds = true;
            start(1, 0, BIT(1), 0);
            start(2, 1, BIT(0), 4);
            start(3, 2, 0, 0);
            on(4, 2, BIT(1), 0);
            start(5, 1, BIT(2), 0)
        :: true -> /* a cascade of anti-messages */
            late_rounds = true;
            start(1, 2, 0, 0);
            start(2, 1, BIT(2), 3);
            on(3, 0, BIT(1), 5);
            start(4, 0, 0, 0);
            on(5, 1, 0, 0)
        fi;
        d_step { find_front(0); find_front(1) }
        run worker(0);
        run worker(1)
    }
    calm = true;
accept_unfinished:
    d_step { gvt == NEVER -> compare_with_sequential() }
}
