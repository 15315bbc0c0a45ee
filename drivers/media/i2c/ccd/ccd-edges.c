// SPDX-License-Identifier: GPL-2.0
/* The control by which user space tries other waves on a live board */
#include "ccd-edges.h"

#define CCD_EDGES_PER_PIN	2

/* The control's array is a struct ccd_waves. */
static_assert(sizeof(struct ccd_waves) == CCD_WAVES * CCD_EDGES_PER_PIN);

static void ccd_edges_init(const struct v4l2_ctrl *ctrl, u32 from,
			   union v4l2_ctrl_ptr ptr)
{
	const struct ccd_head *head = ctrl->priv;
	const u8 *defaults = (const u8 *)&head->default_waves;

	for (; from < ctrl->elems; from++)
		ptr.p_u8[from] = defaults[from];
}

static const struct v4l2_ctrl_type_ops ccd_edges_type_ops = {
	.equal = v4l2_ctrl_type_op_equal,
	.init = ccd_edges_init,
	.log = v4l2_ctrl_type_op_log,
	.validate = v4l2_ctrl_type_op_validate,
};

static int ccd_edges_try(struct v4l2_ctrl *ctrl)
{
	const struct ccd_head *head = ctrl->priv;
	const struct ccd_waves *waves = ctrl->p_new.p;
	const char *rule = ccd_board_check_waves(&head->board, waves);

	/* The device tree may give doubtful waves, and they can be restored. */
	if (!rule && memcmp(waves, &head->default_waves, sizeof(*waves)))
		rule = ccd_board_doubt_waves(&head->board, waves);
	if (!rule)
		return 0;

	dev_dbg(head->dev, "pixel edges: %s\n", rule);
	return -ERANGE;
}

/* Half of a change could break a table, so the core takes none in a stream. */
static int ccd_edges_set(struct v4l2_ctrl *ctrl)
{
	struct ccd_head *head = ctrl->priv;

	if (head->streaming)
		return -EBUSY;

	memcpy(&head->board.waves, ctrl->p_new.p, sizeof(head->board.waves));
	return 0;
}

static const struct v4l2_ctrl_ops ccd_edges_ops = {
	.try_ctrl = ccd_edges_try,
	.s_ctrl = ccd_edges_set,
};

/**
 * ccd_edges_add_control - add V4L2_CID_CCDCAP_PIXEL_EDGES to a handler
 * @head: probed. It must outlive @handler.
 * @handler: its lock guards @head, and its error tells of a failure
 */
void ccd_edges_add_control(struct ccd_head *head,
			   struct v4l2_ctrl_handler *handler)
{
	u32 step = CCD_PIXEL_UNITS / head->board.phases;
	const struct v4l2_ctrl_config config = {
		.ops = &ccd_edges_ops,
		.type_ops = &ccd_edges_type_ops,
		.id = V4L2_CID_CCDCAP_PIXEL_EDGES,
		.name = "Pixel Edges",
		.type = V4L2_CTRL_TYPE_U8,
		.max = CCD_PIXEL_UNITS - step,
		.step = step,
		.dims = { CCD_WAVES, CCD_EDGES_PER_PIN },
	};

	v4l2_ctrl_new_custom(handler, &config, head);
}
