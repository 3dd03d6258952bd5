/* The memory of a stock. For a hand that is alone. */
#ifndef ABM_STEPS_STOCK_H
#define ABM_STEPS_STOCK_H

#include "abm/steps/hand.h"

/* Makes room for `count` turtles or links. It keeps the agents, and nothing of a herd's index. */
void stock_reserve(struct hand *hand, struct stock *stock, size_t count);

/* Patches get these only if the model asks them. */
void stock_need_drafts(struct hand *hand, struct stock *stock);
void stock_need_chosen(struct hand *hand, struct stock *stock);

/* Lists a new agent, whose memory is borrowed, and returns its index. */
size_t stock_add_born(struct hand *hand, struct stock *stock, void *agent);

/* Moves the born to the end of the array. */
void stock_take_in_born(struct hand *hand, struct stock *stock);

#endif
