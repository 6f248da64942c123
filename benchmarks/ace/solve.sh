# Write the model, let ACE list its solutions, and turn each into a line of onsets.
folder=$(mktemp -d) || exit
trap 'rm -r "$folder"' EXIT
trap 'exit 1' TERM
awk -f model.awk "$@" > "$folder/model.xml"
java -jar ace.jar "$folder/model.xml" -s=all -xe -xc=false -npc | awk '
    $1 == "v" {
        for (first = 1; first < NF && $(first - 1) != "<values>"; first++);
        onsets = ""
        for (i = first; i < NF && $i != "</values>"; i++) if ($i == 1) onsets = onsets " " (i - first)
        print onsets
    }
    $1 == "d" || $1 == "s"'
