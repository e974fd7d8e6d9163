package record

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"github.com/tidwall/gjson"
)

// MaxFaults is how many faults are worth listing. Reading stops soon after it is passed.
const MaxFaults = 20

// Fault is a problem with one value. Problem completes a sentence that starts with Path.
type Fault struct{ Path, Problem string }

// Merge applies a JSON object, which must be well formed, to the struct that into points to. Objects are
// merged key by key and lists are replaced. The struct's strings may share memory with the object's.
func Merge(into any, object gjson.Result, isNew bool) []Fault {
	v := reflect.ValueOf(into).Elem()
	return layoutOf(v.Type()).mergeObject(v, object, isNew)
}

// Join returns the path of inner, which is relative to outer. Either may be empty.
func Join(outer, inner string) string {
	if outer == "" || inner == "" || inner[0] == '[' {
		return outer + inner
	}
	return outer + "." + inner
}

func under(path string, faults []Fault) []Fault {
	for i := range faults {
		faults[i].Path = Join(path, faults[i].Path)
	}
	return faults
}

func (l *layout) merge(v reflect.Value, value gjson.Result, isNew bool) []Fault {
	switch l.shape {
	case pointerShape:
		if isNew = v.IsNil(); isNew {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return l.element.merge(v.Elem(), value, isNew)
	case listShape:
		return l.replaceList(v, value)
	case objectShape:
		return l.mergeObject(v, value, isNew)
	default:
		if wanted := l.setScalar(v, value); wanted != "" {
			return mismatch(wanted, value)
		}
		return nil
	}
}

func mismatch(wanted string, value gjson.Result) []Fault {
	return []Fault{{Problem: fmt.Sprintf("must be %s, not %s", wanted, Excerpt(value.Raw))}}
}

func (l *layout) replaceList(v reflect.Value, list gjson.Result) (faults []Fault) {
	if !list.IsArray() {
		return mismatch("a list", list)
	}
	v.SetZero()
	list.ForEach(func(_, item gjson.Result) bool {
		i := v.Len()
		v.Grow(1)
		v.SetLen(i + 1)
		if found := l.element.merge(v.Index(i), item, true); found != nil {
			faults = append(faults, under(fmt.Sprintf("[%d]", i), found)...)
		}
		return len(faults) <= MaxFaults
	})
	return faults
}

func (l *layout) mergeObject(v reflect.Value, object gjson.Result, isNew bool) (faults []Fault) {
	if !object.IsObject() {
		return mismatch("an object", object)
	}
	var given uint64
	object.ForEach(func(key, value gjson.Result) bool {
		switch i := l.find(key.Str); {
		case i < 0:
			faults = append(faults, l.unknownKey(key.Str))
		case given&(1<<i) != 0:
			faults = append(faults, Fault{key.Str, "is given twice"})
		default:
			given |= 1 << i
			f := &l.fields[i]
			faults = append(faults, under(f.key, f.mergeMember(v.FieldByIndex(f.index), value, isNew))...)
		}
		return len(faults) <= MaxFaults
	})
	for i := range l.fields {
		if isNew && l.fields[i].required && given&(1<<i) == 0 {
			faults = append(faults, Fault{l.fields[i].key, "is required"})
		}
	}
	return faults
}

func (f *field) mergeMember(v reflect.Value, value gjson.Result, isNew bool) []Fault {
	if value.Type == gjson.Null {
		if f.required {
			return []Fault{{Problem: "is required, so it cannot be null"}}
		}
		v.SetZero()
		return nil
	}
	if faults := f.merge(v, value, isNew); faults != nil {
		return faults
	}
	if f.not {
		v.SetBool(!v.Bool())
	}
	if f.positive && v.Int() < 1 {
		return mismatch("at least 1, or null", value)
	}
	return nil
}

func (l *layout) find(key string) int {
	for i := range l.fields {
		if l.fields[i].key == key {
			return i
		}
	}
	return -1
}

// CheckKey returns the fault for a key that T does not have.
func CheckKey[T any](key string) (fault Fault, unknown bool) {
	if l := layoutOf(reflect.TypeFor[T]()); l.find(key) < 0 {
		return l.unknownKey(key), true
	}
	return Fault{}, false
}

// unknownKey suggests the key that was probably meant, or else lists them all.
func (l *layout) unknownKey(key string) Fault {
	path := cmp.Or(Excerpt(key), `""`)
	bare := strings.NewReplacer("_", "", "-", "", " ", "").Replace(path)
	known := make([]string, len(l.fields))
	for i, f := range l.fields {
		if strings.EqualFold(bare, f.key) {
			return Fault{path, fmt.Sprintf("is not a known key: did you mean %q?", f.key)}
		}
		known[i] = f.key
	}
	return Fault{path, "is not a known key: use " + strings.Join(known, ", ")}
}
