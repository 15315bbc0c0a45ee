# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ccdcap. Commands and options come from its own help.

_ccdcap()
{
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local command=${COMP_WORDS[1]} choices=

	# Readline splits --option=value at the equals sign.
	if [[ $word == = ]]; then
		word=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi

	case $previous in
	-d | --device) choices=$(compgen -G '/dev/video*') ;;
	-e | --exposure) choices='auto keep' ;;
	-w | --white-balance) choices='auto datasheet' ;;
	-b | --brightness) choices='auto' ;;
	--binning) choices='1x1 1x2 1x4 2x2' ;;
	--crop) choices='all effective' ;;
	--shutter) choices='open still dark' ;;
	--field) choices='none top bottom interlaced-tb interlaced-bt' ;;
	--pixel-format) choices='CMYS CMYG Y16 GREY RGGB RG12 RG16' ;;
	--tile) choices='mono RGGB GRBG GBRG BGGR' ;;
	-t | --temperature | --light-command) ;;
	*)
		if ((COMP_CWORD == 1)); then
			choices="--help --version $("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')"
		elif [[ $word == -* ]]; then
			choices=$("$1" "$command" --help 2>/dev/null |
				sed -n 's/^  ... \(--[a-z-]*\).*/\1/p')" --help"
		elif [[ $command == measure ]]; then
			choices='sensitivity colour saturation smear shading uniformity dark
				flicker crawl lag'
		fi
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _ccdcap ccdcap
