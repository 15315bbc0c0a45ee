/* SPDX-License-Identifier: GPL-2.0 */
/* Generated from tools/gateware/spi/regmap.yaml by make regmap. */
#ifndef CCDCAP_SPI_REGS_H
#define CCDCAP_SPI_REGS_H

#include <linux/bits.h>

/* The command */
#define CCDS_COMMAND_OPERATION		0
#define CCDS_COMMAND_SEQUENCE		1
#define CCDS_COMMAND_LENGTH		2
#define CCDS_COMMAND_WIDTH		3
#define CCDS_COMMAND_CRC		4
#define CCDS_COMMAND_WORDS		6

/* Operations */
#define CCDS_OP_IDENTIFY		0
#define CCDS_OP_START			1
#define CCDS_OP_STOP			2
#define CCDS_OP_READ			3

/* The block */
#define CCDS_BLOCK_ID			0
#define CCDS_BLOCK_VERSION		2
#define CCDS_BLOCK_VERSION_MAJOR	GENMASK(15, 8)
#define CCDS_BLOCK_VERSION_MINOR	GENMASK(7, 0)
#define CCDS_BLOCK_DEPTH		3
#define CCDS_BLOCK_STATUS		4
#define CCDS_BLOCK_STATUS_ACCEPTED	BIT(0)
#define CCDS_BLOCK_STATUS_ANSWERED	BIT(1)
#define CCDS_BLOCK_STATUS_ENABLED	BIT(2)
#define CCDS_BLOCK_STATUS_RUNNING	BIT(3)
#define CCDS_BLOCK_STATUS_FAULT		GENMASK(11, 8)
#define CCDS_BLOCK_SEQUENCE		5
#define CCDS_BLOCK_COUNT		6
#define CCDS_BLOCK_BACKLOG		7
#define CCDS_BLOCK_TIME			8
#define CCDS_BLOCK_PAYLOAD		10

/* The stream */
#define CCDS_MARK_FIRST_FIELD		1
#define CCDS_MARK_SECOND_FIELD		2
#define CCDS_MARK_LINE			3
#define CCDS_MARK_RECORD		4

/* SPI capture core constants */
#define CCDS_ID_VALUE			0x43434453
#define CCDS_MAJOR_VALUE		1
#define CCDS_MINOR_VALUE		0
#define CCDS_CRC_POLYNOMIAL		0x4c11db7
#define CCDS_CRC_WORDS			2
#define CCDS_TIME_WORDS			2
#define CCDS_RECORD_ROOM		32
#define CCDS_MARGIN			128
#define CCDS_FAULT_OVERFLOW		BIT(0)
#define CCDS_FAULT_SHORT		BIT(1)
#define CCDS_FAULT_LONG			BIT(2)
#define CCDS_FAULT_STOPPED		BIT(3)

#endif
