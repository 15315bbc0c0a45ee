/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ccdcap

#if !defined(CCDCAP_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define CCDCAP_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(ccdcap_buffer_done,
	    TP_PROTO(int node, u32 sequence, u32 errors),
	    TP_ARGS(node, sequence, errors),
	    TP_STRUCT__entry(__field(int, node)
			     __field(u32, sequence)
			     __field(u32, errors)),
	    TP_fast_assign(__entry->node = node;
			   __entry->sequence = sequence;
			   __entry->errors = errors;),
	    TP_printk("video%d sequence=%u errors=%#x",
		      __entry->node, __entry->sequence, __entry->errors));

TRACE_EVENT(ccdcap_restart,
	    TP_PROTO(int node, unsigned int attempt, int error),
	    TP_ARGS(node, attempt, error),
	    TP_STRUCT__entry(__field(int, node)
			     __field(unsigned int, attempt)
			     __field(int, error)),
	    TP_fast_assign(__entry->node = node;
			   __entry->attempt = attempt;
			   __entry->error = error;),
	    TP_printk("video%d attempt=%u error=%d",
		      __entry->node, __entry->attempt, __entry->error));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
