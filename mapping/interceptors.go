package mapping

import (
	"cmp"
	"log/slog"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Intercept gives e the interceptors that can apply to it, among those from add-ons. Each keeps only the part
// of its scope that start-up cannot decide, for each request to check.
func Intercept(e *plan.Endpoint, all []plan.Interceptor) {
	for _, i := range all {
		left, canApply := i.Scope.Narrow(e)
		if !canApply {
			continue
		}
		i.Scope = left
		e.Interceptors = append(e.Interceptors, i)
		e.Use(plan.HasInterceptors)
	}
	reflectx.Sort(e.Interceptors, byStage)
}

func byStage(a, b plan.Interceptor) int { return cmp.Compare(a.Stage, b.Stage) }

// PreHandle runs the handler's interceptors in order, and reports whether all
// let the request pass. One that refuses without responding is a 403.
func PreHandle(f *frame.Frame) (bool, error) {
	if len(f.Handler.Interceptors)+len(f.Handler.Shadows) == 0 {
		return true, nil
	}
	if f.Dispatch().ToErrorPath {
		return passGuards(f)
	}
	for i := range f.Handler.Interceptors {
		if each := &f.Handler.Interceptors[i]; each.Pre != nil && f.InScope(each.Scope) {
			if pass, err := ask(f, each.Pre); !pass {
				return false, err
			}
		}
		f.Entered = i + 1
	}
	if len(f.Handler.Shadows) > 0 && !f.Path.Plain() {
		return passShadows(f)
	}
	return true, nil
}

// passGuards is PreHandle for the error dispatch, in which only add-ons' guards are asked.
func passGuards(f *frame.Frame) (bool, error) {
	for _, each := range f.Handler.Interceptors {
		if !isGuard(each) {
			continue
		}
		if pass, err := ask(f, each.Pre); !pass {
			return false, err
		}
	}
	return true, nil
}

// ask runs one PreHandle, and reports whether it lets the request pass.
func ask(f *frame.Frame, interceptor plan.PreHandler) (bool, error) {
	pass, err := interceptor.PreHandle(f.Exchange())
	if f.Verbose {
		f.Log(frame.LevelTrace, "PreHandle", slog.String("interceptor", reflectx.NameOf(interceptor)), slog.Bool("passed", pass && err == nil))
	}
	err = reflectx.ErrorOrNil(err)
	switch {
	case err != nil:
		return false, err
	case !pass && f.FailedRedirect() != nil:
		return false, f.FailedRedirect()
	case !pass && f.Status == 0:
		return false, &web.Problem{Status: http.StatusForbidden}
	default:
		return pass, nil
	}
}

// PostHandle shows the result to the interceptors, in reverse order.
func PostHandle(f *frame.Frame) error {
	for i := f.Entered - 1; i >= 0; i-- {
		if each := &f.Handler.Interceptors[i]; each.Post != nil && f.InScope(each.Scope) {
			err := each.Post.PostHandle(f.Exchange(), f.SharedResult())
			f.CloseLater(f.Result.Body)
			if err := reflectx.ErrorOrNil(err); err != nil {
				return err
			}
		}
	}
	return nil
}

// AsyncStarted tells the interceptors, in reverse order, that a stream is about to begin.
func AsyncStarted(f *frame.Frame) {
	for i := f.Entered - 1; i >= 0; i-- {
		if each := &f.Handler.Interceptors[i]; each.Async != nil && f.InScope(each.Scope) {
			each.Async.AsyncStarted(f.Exchange())
		}
	}
}

// AfterCompletion tells the interceptors that let the request pass, in reverse
// order, that it is over. A panic of one is logged, and the rest still run.
func AfterCompletion(f *frame.Frame) {
	if f.Entered > 0 {
		completeAll(f, f.Err)
	}
}

func completeAll(f *frame.Frame, failure error) {
	// If an interceptor calls runtime.Goexit, this still runs those that remain.
	defer func() {
		f.SetErr(failure)
		AfterCompletion(f)
	}()
	for f.Entered > 0 {
		f.Entered--
		if each := &f.Handler.Interceptors[f.Entered]; each.After != nil && f.InScope(each.Scope) {
			if err := f.Run(complete); err != nil {
				f.LogFailure("AfterCompletion panicked", err)
			}
		}
	}
}

// complete is the step that calls the interceptor at index f.Entered.
func complete(f *frame.Frame) error {
	f.Handler.Interceptors[f.Entered].After.AfterCompletion(f.Exchange(), f.Err)
	return nil
}
