package checkpoint

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"
)

// allowedWaste is how much of a file may be outdated records, beyond as much again as it holds.
const allowedWaste = 1 << 20

// keepSaving writes a change at once, but spaces the writes of a busy batch.
func (s *Store) keepSaving() {
	glance := s.every / 20
	wait := glance
	failing := false
	for {
		select {
		case <-s.closing:
			return
		case <-time.After(wait):
		}
		tried, err := s.save(allowedWaste)
		wait = glance
		if tried {
			wait = s.every / 2
		}
		if err != nil && !failing {
			s.note(fmt.Sprintf("%v; the search goes on, and will try again", err))
		}
		failing = err != nil
	}
}

// changes is what a file lacks.
type changes struct {
	finished []Finished
	// searches has those whose snapshots are new, or gone.
	searches map[Key]bool
}

// save writes what has changed, if anything has. Searches do not wait for the disk.
func (s *Store) save(waste int64) (tried bool, err error) {
	c, news := s.takeChanges()
	if c == nil {
		return false, nil
	}
	packed, err := pack(news.finished)
	if err == nil {
		c.finished = append(c.finished, packed...)
		err = s.write(c, c.recordsOf(packed, news.searches), waste)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err != nil {
		s.unsaved.finished = append(news.finished, s.unsaved.finished...)
		maps.Copy(s.unsaved.searches, news.searches)
		return true, fmt.Errorf("cannot save the checkpoint %s: %w", s.path, err)
	}
	s.finished = c.finished
	return true, nil
}

// takeChanges gives a copy of the contents, and what has changed since the last call. It gives nil if nothing has.
func (s *Store) takeChanges() (*contents, changes) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	news := s.unsaved
	if len(news.finished)+len(news.searches) == 0 {
		return nil, news
	}
	s.unsaved = changes{searches: map[Key]bool{}}
	return &contents{s.header, s.finished, maps.Clone(s.snapshots)}, news
}

func (c *contents) recordsOf(finished []byte, searches map[Key]bool) (records []record) {
	if finished != nil {
		records = append(records, record{data: finished})
	}
	for _, key := range slices.SortedFunc(maps.Keys(searches), Key.compare) {
		snapshot := c.snapshots[key]
		snapshot.Key = key
		records = append(records, record{Search: &snapshot.Unfinished, data: snapshot.Data})
	}
	return records
}

// write adds records to the file, or writes all the contents anew once most of the file is outdated.
func (s *Store) write(c *contents, records []record, waste int64) error {
	if s.written.sum != nil && s.written.length < 2*c.bytes()+waste {
		longer, err := s.written.add(s.path, records)
		if err == nil {
			s.written = longer
		}
		if !errors.Is(err, errReplaced) {
			return err
		}
	}
	written, err := rewrite(s.path, c)
	if err == nil {
		s.written = written
	}
	return err
}
