// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "controller.h"
#include "settings.h"

enum { PRESCALE_LOW = 0x00, PRESCALE_HIGH = 0x04, CONTROL = 0x08, DATA = 0x0c, COMMAND = 0x10 };
enum { START = 0x80, STOP = 0x40, READ = 0x20, WRITE = 0x10, SEND_NACK = 0x08, ACK_IRQ = 0x01 };
enum { GOT_NACK = 0x80, BUS_BUSY = 0x40, IN_PROGRESS = 0x02, IRQ = 0x01 };

#define CONTROL_IRQ_ENABLE	0x40

int i2c_irq(const struct i2c *i2c)
{
	return i2c->control & CONTROL_IRQ_ENABLE && i2c->status & IRQ;
}

static void wait_quarter_bit(struct i2c *i2c)
{
	controller_wait(&i2c->bus, 5 * (i2c->prescale + 1) / 4.0);
}

static void finish(struct i2c *i2c)
{
	struct controller *bus = &i2c->bus;

	bus->due = NEVER;
	i2c->status = IRQ | (i2c->open ? BUS_BUSY : 0);
	if (i2c->command & READ)
		i2c->rx = wire_receive(&bus->wire, i2c->sampled >> 1);
	if (!(i2c->command & WRITE))
		return;

	/* A late failure comes once a whole word is in, or as a read turns round. */
	if (bus->failing && (!settings.bus_fail_late || bus->wire.bytes == 6 ||
			     (i2c->command & START && bus->wire.bytes))) {
		bus->failing = 0;
		i2c->sampled |= 1;
	}
	if (i2c->sampled & 1)
		i2c->status |= GOT_NACK;
}

/* 0 and 1 set SDA, L and H set SCL, and ? samples SDA. */
void i2c_step(struct i2c *i2c)
{
	struct fpga *fpga = i2c->bus.fpga;
	char move = i2c->script[i2c->at++];

	if (move == '0' || move == '1')
		fpga_drive(fpga, IN_I2C_SDA, move == '1');
	else if (move == 'L' || move == 'H')
		fpga_drive(fpga, IN_I2C_SCL, move == 'H' && !wire_is_cut(&i2c->bus.wire));
	else
		i2c->sampled = i2c->sampled << 1 |
			       (*fpga->inputs & IN_I2C_SDA && !*fpga->i2c_sda_pull);

	if (i2c->script[i2c->at])
		wait_quarter_bit(i2c);
	else
		finish(i2c);
}

static void run_command(struct i2c *i2c, uint32_t command)
{
	/* Eight bits and the ACK; a one lets the target speak. */
	unsigned int bits = command & READ ? 0x1fe | !!(command & SEND_NACK) : i2c->tx << 1 | 1;
	char *end = i2c->script;

	if (command & START) {
		if (!i2c->open)
			i2c->bus.failing = wire_begin(&i2c->bus.wire);
		i2c->open = 1;
		end = stpcpy(end, "1HH00L");
	} else if (command & WRITE) {
		bits = wire_send(&i2c->bus.wire, i2c->tx) << 1 | 1;
	}
	for (int bit = 8; command & (READ | WRITE) && bit >= 0; bit--)
		end = stpcpy(end, bits >> bit & 1 ? "1H?L" : "0H?L");
	if (command & STOP) {
		stpcpy(end, "0HH11");
		i2c->open = 0;
	}

	i2c->command = command;
	i2c->at = 0;
	i2c->status |= IN_PROGRESS | BUS_BUSY;
	wait_quarter_bit(i2c);
}

uint32_t i2c_read(struct i2c *i2c, uint32_t offset)
{
	return offset == CONTROL ? i2c->control : offset == DATA ? i2c->rx :
	       offset == COMMAND ? i2c->status : 0;
}

void i2c_write(struct i2c *i2c, uint32_t offset, uint32_t value)
{
	if (offset == PRESCALE_LOW)
		i2c->prescale = (i2c->prescale & 0xff00) | value;
	else if (offset == PRESCALE_HIGH)
		i2c->prescale = (i2c->prescale & 0xff) | value << 8;
	else if (offset == CONTROL)
		i2c->control = value;
	else if (offset == DATA)
		i2c->tx = value;

	if (offset == COMMAND && value & ACK_IRQ)
		i2c->status &= ~IRQ;
	if (offset == COMMAND && value & (START | STOP | READ | WRITE))
		run_command(i2c, value);
}
