/* Banks move money between accounts that other banks own, in both directions and in cycles. They
 * hand pointers on, close accounts that speculating guests still use, and call libc on them. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <weft/weft.h>

enum { OWN = 3, CLOSING = 4, KNOWN = 6, CAPITAL = 1000 };
enum { TRADE, OFFER, REVOKE, CLOSE };
enum access { TRAP, EXPLICIT, MIXED };

struct params {
    uint32_t banks, memo, padding;
    enum access access;
    bool ties;
};

/* A speculating guest may find any bytes in a freed account, so every value must be a valid one. */
struct account {
    uint64_t balance;
    uint64_t history;
    uint8_t closing;
    char memo[]; /* a string, and the account's last byte */
};

struct reference {
    struct account *account;
    uint64_t number;
};

struct bank {
    uint64_t vault;
    uint64_t opened, hash;
    struct reference own[OWN], known[KNOWN];
    struct account *closing[CLOSING];
};

static size_t account_size(const struct weft_lp *lp)
{
    return sizeof(struct account) + ((const struct params *)lp->params)->memo;
}

/* The draw is made in every mode, so that all three give the same tables. */
static struct account *reach(struct weft_lp *lp, struct account *account)
{
    const enum access access = ((const struct params *)lp->params)->access;
    const bool call = weft_index(lp->random, 4) != 0;
    return access == EXPLICIT || (access == MIXED && call)
               ? weft_access(lp, account, account_size(lp))
               : account;
}

static void offer(struct weft_lp *lp, struct reference reference)
{
    const uint32_t to = weft_index(lp->random, lp->lps);
    reference.account = weft_share(lp, reference.account, account_size(lp), to);
    weft_send(lp, to, weft_index(lp->random, 2) * 0.01, OFFER, &reference, sizeof reference);
}

static void open_account(struct weft_lp *lp, struct reference *slot)
{
    struct bank *bank = lp->state;
    slot->account = weft_malloc(lp, account_size(lp) + (size_t)weft_index(lp->random, 3) * 24);
    slot->number = ++bank->opened * lp->lps + lp->id;
    slot->account->balance = bank->vault / 2;
    bank->vault -= slot->account->balance;
    for (int i = 0; i < 3; i++)
        offer(lp, *slot);
}

static void start_closing(struct weft_lp *lp, struct reference *slot)
{
    struct bank *bank = lp->state;
    const uint32_t place = weft_index(lp->random, CLOSING);
    if (bank->closing[place])
        return;
    bank->closing[place] = slot->account;
    slot->account->closing = true;
    for (uint32_t to = 0; to < lp->lps; to++)
        weft_send(lp, to, 0.01, REVOKE, &slot->number, sizeof slot->number);
    weft_send(lp, lp->id, 0.03, CLOSE, &place, sizeof place);
    open_account(lp, slot);
}

static void pay(struct weft_lp *lp, struct account *from, struct account *to)
{
    struct bank *bank = lp->state;
    const size_t memo = account_size(lp) - sizeof *from;
    const uint64_t amount = from->balance / (1 + weft_index(lp->random, 8));
    from->balance -= amount;
    from->history = from->history * 31 + bank->hash;
    memmove(to->memo, from->memo, memo);
    (void)snprintf(from->memo, memo, "%lu to %lx", amount, to->history);
    from->memo[memo - 1] = (char)amount;
    to->balance += amount;
    bank->hash =
        bank->hash * 131 + strnlen(to->memo, memo) + (uint64_t)to->memo[memo - 1] + to->history;
}

static void wait_to_trade(struct weft_lp *lp)
{
    const bool ties = ((const struct params *)lp->params)->ties;
    weft_send(lp, lp->id, ties ? 1 : weft_exponential(lp->random, 1), TRADE, NULL, 0);
}

static void trade(struct weft_lp *lp)
{
    struct bank *bank = lp->state;
    struct reference *own = &bank->own[weft_index(lp->random, OWN)];
    struct account *last = own->account;
    uint64_t number = own->number;
    for (uint32_t hops = weft_index(lp->random, 4); hops; hops--) {
        const struct reference known = bank->known[weft_index(lp->random, KNOWN)];
        if (!known.account || known.number == number)
            continue;
        struct account *next = reach(lp, known.account);
        pay(lp, last, next);
        if (weft_index(lp->random, 8) == 0)
            offer(lp, (struct reference){next, known.number});
        last = next;
        number = known.number;
    }
    if (number != own->number)
        pay(lp, last, own->account);
    if (weft_index(lp->random, 12) == 0)
        start_closing(lp, own);
    if (bank->hash % 4 == 0)
        WEFT_ROW(lp, 0, lp->now, lp->id, bank->hash);
    wait_to_trade(lp);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct bank *bank = lp->state;
    const struct reference *reference = event->data;
    if (event->type == TRADE) {
        trade(lp);
    } else if (event->type == OFFER) {
        if (!reach(lp, reference->account)->closing)
            bank->known[weft_index(lp->random, KNOWN)] = *reference;
    } else if (event->type == REVOKE) {
        for (int i = 0; i < KNOWN; i++)
            if (bank->known[i].number == *(const uint64_t *)event->data)
                bank->known[i] = (struct reference){0};
    } else {
        struct account **account = &bank->closing[*(const uint32_t *)event->data];
        if (!*account) /* no rollback may let an LP's message to itself outlive its sending */
            _exit(1);
        bank->vault += (*account)->balance;
        bank->hash += (*account)->history;
        weft_free(lp, *account);
        *account = NULL;
    }
}

static void init(struct weft_lp *lp)
{
    struct bank *bank = lp->state;
    bank->vault = CAPITAL;
    for (int i = 0; i < OWN; i++)
        open_account(lp, &bank->own[i]);
    wait_to_trade(lp);
}

static void finish(struct weft_lp *lp)
{
    const struct bank *bank = lp->state;
    uint64_t hash = bank->hash;
    for (int i = 0; i < KNOWN; i++)
        if (bank->known[i].account)
            hash = hash * 7 + reach(lp, bank->known[i].account)->history;
    WEFT_ROW(lp, 0, lp->now, lp->id, hash);
}

static void count_money(struct weft_lp *lp)
{
    const struct bank *bank = lp->state;
    weft_tally(lp, 0, (double)bank->vault);
    for (int i = 0; i < OWN; i++)
        weft_tally(lp, 0, (double)bank->own[i].account->balance);
    for (int i = 0; i < CLOSING; i++)
        weft_tally(lp, 0, bank->closing[i] ? (double)bank->closing[i]->balance : 0);
}

static void audit(struct weft_lp *lp, const double *totals)
{
    WEFT_CHECK(lp, totals[0] == CAPITAL * lp->lps, "the banks hold %g", totals[0]);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    setup->lps = params->banks;
    setup->state_size = sizeof(struct bank) + params->padding;
    setup->every = INFINITY;
    weft_setup_census(setup, &(struct weft_census){17, 1, count_money, audit});
}

WEFT_MODEL(bank_model) = {
    .name = "bank",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, banks, 8, 1, 1e6, "LPs"),
            WEFT_INTEGER(struct params, memo, 8, 8, 1e6, "bytes of text in an account"),
            WEFT_INTEGER(struct params, padding, 0, 0, 1e6, "idle state"),
            WEFT_CHOICE(struct params, access, "trap|explicit|mixed", "how guests reach accounts"),
            WEFT_FLAG(struct params, ties, false, "all trade at the same times"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"trace", "time,bank,hash", "some trades"}, {0}},
    .shares = true,
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
