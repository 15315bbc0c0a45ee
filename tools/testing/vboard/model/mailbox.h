/* SPDX-License-Identifier: GPL-2.0 */
/* How a guest program reaches the board's settings */
#ifndef MAILBOX_H
#define MAILBOX_H

/* From BRIDGE_BASE */
#define MAILBOX_OFFSET	0xf0000

enum mailbox_register {
	/* Write "name" or "name=value" a character at a time, then a zero. */
	MAILBOX_TEXT,
	MAILBOX_FAILED,
	MAILBOX_VALUE_LOW,
	MAILBOX_VALUE_HIGH,
	/* How far the board was ahead of the guest when it took the text */
	MAILBOX_LEAD_NS,
};

#endif
